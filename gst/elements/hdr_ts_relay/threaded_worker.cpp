#include "elements/hdr_ts_relay/threaded_worker.h"

#include <ranges>
#include <thread>

#include "elements/hdr_ts_relay/workshop.h"

namespace hdrcast::elements::ts_relay {
namespace {

using ts::relay::Job;
using ts::relay::Result;

// Work that is later than this is given up, even with no entry point to go on from.
constexpr std::chrono::seconds longest_backlog{2};

class ThreadedWorker final : public ts::relay::Worker {
 public:
  explicit ThreadedWorker(const Recipe& recipe)
      : workshop_(recipe, std::bind_front(&ThreadedWorker::give, this)),
        thread_(std::bind_front(&ThreadedWorker::run, this)) {}

  void add(Job job) override {
    const std::scoped_lock lock(mutex_);
    catch_up(job);
    // Cues must outlast the jobs that brought them.
    if (skips_) {
      keep_splices(job);
      return;
    }
    std::ranges::move(std::exchange(splices_, {}), std::back_inserter(job.splices));
    jobs_.emplace_back(std::move(job));
    has_work_.notify_one();
  }

  void drain() override {
    const std::scoped_lock lock(mutex_);
    if (jobs_.empty() || jobs_.back()) jobs_.emplace_back();
    has_work_.notify_one();
  }

  void ask_for_entry_point() override { workshop_.ask_for_entry_point(); }

  std::optional<Result> take(bool wait) override {
    std::unique_lock lock(mutex_);
    if (wait)
      has_news_.wait(lock, [this] { return !results_.empty() || (jobs_.empty() && !busy_); });
    if (results_.empty()) return std::nullopt;
    Result result = std::move(results_.front());
    results_.pop_front();
    return result;
  }

  [[nodiscard]] bool is_idle() const override {
    const std::scoped_lock lock(mutex_);
    return jobs_.empty() && !busy_;
  }

 private:
  // A decoder that has fallen behind goes on from an entry point.
  void catch_up(const Job& next) {
    skips_ = skips_ && !next.source.entry_point;
    const ts::Time limit = steady_now() - (next.source.entry_point ? ts::Time{} : longest_backlog);
    const auto is_stale = [&](const std::optional<Job>& job) {
      return job && job->source.expiry.value_or(ts::Time::max()) <= limit;
    };
    // The oldest may stand behind a drain.
    if (std::ranges::none_of(jobs_ | std::views::take(2), is_stale)) return;
    for (const std::optional<Job>& job : jobs_) {
      if (job) keep_splices(*job);
    }
    jobs_.assign(1, std::nullopt);
    skips_ = !next.source.entry_point;
  }

  void keep_splices(const Job& job) {
    constexpr std::size_t most_splices = 64;
    if (splices_.size() < most_splices)
      std::ranges::copy(job.splices, std::back_inserter(splices_));
  }

  void give(Result result) {
    const std::scoped_lock lock(mutex_);
    results_.push_back(std::move(result));
    has_news_.notify_one();
  }

  void run(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (has_work_.wait(lock, stop, [this] { return !jobs_.empty(); }) &&
           !stop.stop_requested()) {
      const std::optional<Job> job = std::move(jobs_.front());
      jobs_.pop_front();
      busy_ = true;
      lock.unlock();
      work(job);
      lock.lock();
      busy_ = false;
      if (jobs_.empty()) has_news_.notify_one();
    }
  }

  void work(const std::optional<Job>& job) {
    try {
      if (job) {
        workshop_.work(*job);
      } else {
        workshop_.drain();
      }
    } catch (const std::exception& error) {
      give(ts::relay::Trouble{ts::relay::Trouble::Kind::fault, std::string(error.what()) + '.'});
    }
  }

  mutable std::mutex mutex_;
  std::condition_variable_any has_work_;
  std::condition_variable has_news_;
  std::deque<std::optional<Job>> jobs_;  // Empty for a drain.
  bool busy_ = false;
  bool skips_ = false;  // Up to the next entry point.
  std::vector<ts::Time> splices_;
  std::deque<Result> results_;
  Workshop workshop_;
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<ts::relay::Worker> make_threaded_worker(const Recipe& recipe) {
  return std::make_unique<ThreadedWorker>(recipe);
}

}  // namespace hdrcast::elements::ts_relay
