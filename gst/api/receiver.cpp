#include "api/descriptions.h"
#include "api/plan_cache.h"

namespace adapt = hdrcast::adapt;
namespace api = hdrcast::api;
namespace colour = hdrcast::colour;

struct HdrcastReceiver {
  explicit HdrcastReceiver(const HdrcastDisplay& display) { configure(display); }

  void configure(const HdrcastDisplay& display) {
    const colour::Signal signal = api::signal_from(display.signal, "display.signal");
    if (signal.transfer != colour::Transfer::sdr && signal.primaries != colour::bt2020) {
      throw api::Failure(HDRCAST_UNSUPPORTED, "display.signal is HDR, so its primaries must be 9");
    }
    target.settings = api::levels_from(display, "display");
    target.output = signal;
  }

  HdrcastPlan next(const HdrcastPicture& picture) {
    target.settings.expands = expands;
    target.size = api::size_from(picture);
    target.input = api::signal_from(picture.signal, "picture.signal");
    adapter.follow(api::metadata_from(picture),
                   {target.input.transfer, target.input.primaries, target.size},
                   api::elapsed_from(picture), policy);
    return cache.plan_for(adapter, target);
  }

  adapt::Target target;
  bool expands = false;
  adapt::Policy policy;
  adapt::Adapter adapter;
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
    api::given(receiver, "receiver").policy.preference =
        adapt::parse_preference(&api::given(formats, "formats"));
  });
}

HdrcastStatus hdrcast_receiver_set_expand(HdrcastReceiver* receiver, int expand) {
  return api::guarded([&] { api::given(receiver, "receiver").expands = expand != 0; });
}

HdrcastStatus hdrcast_receiver_next(HdrcastReceiver* receiver, const HdrcastPicture* picture,
                                    HdrcastPlan** plan) {
  return api::hand_out(plan, "plan", [&] {
    return api::given(receiver, "receiver").next(api::given(picture, "picture"));
  });
}

void hdrcast_receiver_reset(HdrcastReceiver* receiver) {
  if (receiver) receiver->adapter.forget();
}
