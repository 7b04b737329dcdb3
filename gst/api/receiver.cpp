#include "api/descriptions.h"
#include "api/plan_cache.h"

namespace api = hdrcast::api;
namespace automatic = hdrcast::adapt::automatic;
namespace colour = hdrcast::colour;

struct HdrcastReceiver {
  explicit HdrcastReceiver(const HdrcastDisplay& display) { configure(display); }

  void configure(const HdrcastDisplay& display) {
    const colour::Signal signal = api::signal_from(display.signal, "display.signal");
    if (signal.transfer != colour::Transfer::sdr && signal.primaries != colour::bt2020) {
      throw api::Failure(HDRCAST_UNSUPPORTED, "display.signal is HDR, so its primaries must be 9");
    }
    levels = api::levels_from(display, "display");
    output = signal;
  }

  HdrcastPlan next(const HdrcastPicture& picture) {
    api::PlanSetting setting = api::PlanSetting::of(picture);
    setting.output = output;
    setting.display = levels;
    const automatic::Choice now =
        receiver.decide(api::metadata_from(picture), setting.input.transfer,
                        api::elapsed_from(picture), levels, preference);
    if (!cache.holds(setting) || !now.same_plan(planned)) {
      cache.keep(setting, make_plan(now, levels, setting.input, output, setting.size));
      planned = now;
    }
    return cache.handle_for(now);
  }

  colour::Signal output;
  automatic::Settings levels;
  automatic::Preference preference = automatic::usual_preference;
  automatic::Receiver receiver;
  automatic::Choice planned;  // What the cache's plan was made for.
  api::PlanCache cache;
};

HdrcastStatus hdrcast_receiver_new(const HdrcastDisplay* display, HdrcastReceiver** receiver) {
  return api::hand_out(receiver, "receiver",
                       [&] { return HdrcastReceiver(api::given(display, "display")); });
}

void hdrcast_receiver_free(HdrcastReceiver* receiver) { api::take_back(receiver); }

HdrcastStatus hdrcast_receiver_set_display(HdrcastReceiver* receiver,
                                           const HdrcastDisplay* display) {
  return api::guarded(
      [&] { api::given(receiver, "receiver").configure(api::given(display, "display")); });
}

HdrcastStatus hdrcast_receiver_set_preference(HdrcastReceiver* receiver, const char* formats) {
  return api::guarded([&] {
    api::given(receiver, "receiver").preference =
        automatic::parse_preference(&api::given(formats, "formats"));
  });
}

HdrcastStatus hdrcast_receiver_next(HdrcastReceiver* receiver, const HdrcastPicture* picture,
                                    HdrcastPlan** plan) {
  return api::hand_out(plan, "plan", [&] {
    return api::given(receiver, "receiver").next(api::given(picture, "picture"));
  });
}

void hdrcast_receiver_reset(HdrcastReceiver* receiver) {
  if (receiver) receiver->receiver = {};
}
