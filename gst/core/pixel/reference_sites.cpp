#include "core/pixel/reference_sites.h"

#include <cmath>
#include <map>

#include "core/pixel/reference_samples.h"
#include "core/pixel/sites.h"
#include "core/plan/reference.h"

namespace hdrcast::pixel {
namespace {

using colour::Vector;

// Step 1, and what step 5 starts from, which are in integers. Places are counted in the picture.
class Source {
 public:
  explicit Source(const Job& job) : job_(&job), reader_(job) {}

  [[nodiscard]] const ComponentReader& reader() const { return reader_; }

  [[nodiscard]] int luma(int x, int y) const {
    return reader_.word(0, job_->source.left + x, job_->source.top + y);
  }

  [[nodiscard]] int mean(int site, int row) const {
    const ChromaAxis::Down across = job_->to.x.down(site);
    const ChromaAxis::Down down = job_->to.y.down(row);
    constexpr int unit = tap_unit * tap_unit;
    int sum = unit / 2;
    for (std::size_t r = 0; r < down.pixels.size(); ++r) {
      for (std::size_t i = 0; i < across.pixels.size(); ++i) {
        sum += down.weights[r] * across.weights[i] * luma(across.pixels[i], down.pixels[r]);
      }
    }
    return sum / unit;
  }

  [[nodiscard]] double chroma(int component, int site, int row) const {
    const int source_row = job_->from.y.up(job_->to.y.first_pixel(row)).near;
    return reader_.sample(component,
                          reader_.word(component, job_->source.left / 2 + site, source_row));
  }

  // Nearly as up- and downsampling leave it.
  [[nodiscard]] double blurred_chroma(int component, int site, int row) const {
    double sum = 4 * chroma(component, site, row);
    for (const int way : {-1, 1}) {
      sum += chroma(component, job_->to.x.neighbour(site, way), row) +
             chroma(component, site, job_->to.y.neighbour(row, way));
    }
    return sum / 8;
  }

  // As plan::Pixel has it.
  [[nodiscard]] double upsampled_chroma(int component, int x, int y) const {
    const double exact = between(job_->to.y.up(y), [&](int row) {
      return between(job_->to.x.up(x), [&](int site) { return chroma(component, site, row); });
    });
    constexpr int unit = 1 << plan::chroma_fraction_bits;
    return std::floor(exact * unit + 0.5) / unit;
  }

  [[nodiscard]] std::vector<std::uint8_t> blocks_with_detail(int y) const {
    const int width = job_->source.width;
    std::vector<std::uint8_t> blocks(sites::blocks_in(width));
    const ChromaAxis::Up rows = job_->to.y.up(y);
    const auto limit = [](ChromaAxis::Up taps) { return taps.is_midway() ? 1 : 2; };
    for (int x = 0; x < width; ++x) {
      std::uint8_t& block = blocks[x / sites::block_pixels];
      if (block != 0) continue;
      const ChromaAxis::Up columns = job_->to.x.up(x);
      const int own = luma(x, y);
      const bool found = detail(own, columns.near, rows.near) >= 1 ||
                         detail(own, columns.near, rows.far) >= limit(rows) ||
                         detail(own, columns.far, rows.near) >= limit(columns);
      block = found ? 1 : 0;
    }
    sites::mark_other_areas(*job_, y, blocks);
    return blocks;
  }

 private:
  // Of a pixel's luma against a site, as a share of the threshold.
  [[nodiscard]] double detail(int own, int site, int row) const {
    const int unit = 1 << (depth_read(job_->plan->input) - 10);
    const int centre = mean(site, row);
    const double larger = std::max(std::abs(chroma(1, site, row)), std::abs(chroma(2, site, row)));
    const int strength = std::min(static_cast<int>(larger) / unit, sites::strongest_chroma) *
                         job_->detail_weights[centre / unit / 16];
    return 1.0 * std::min(strength, sites::highest_strength) * std::abs(own - centre) /
           (unit * sites::detail_threshold);
  }

  const Job* job_;
  ComponentReader reader_;
};

class BandRun {
 public:
  explicit BandRun(const Job& job)
      : job_(&job),
        source_(job),
        mapper_(*job.plan),
        coding_(coding_of(job.plan->output, job.target.layout, 0)) {}

  void run(Band band) {
    clear_spare_bits(job_->target, band);
    const Band chroma = job_->rows_of(1, band);
    for (int y = band.begin, row = chroma.begin; y < band.end; ++y) {
      write_luma(y);
      for (; row < chroma.end && (job_->to.y.first_pixel(row) <= y || y + 1 == band.end); ++row) {
        write_chroma(row);
      }
      // Later rows do not reach back so far.
      mapped_.erase(mapped_.begin(), mapped_.lower_bound(job_->to.y.up(y).near - 3));
      details_.erase(details_.begin(), details_.lower_bound(y - 4));
    }
  }

 private:
  [[nodiscard]] double component_of(int code) const {
    return static_cast<double>(code - coding_.zero) / coding_.span;
  }

  [[nodiscard]] double limited_chroma(double value) const {
    const double most = 1.0 * sites::largest_chroma / job_->plan->output.quantisation().chroma_span;
    return std::clamp(value, -most, most);
  }

  [[nodiscard]] plan::Place place_of(int site, int row) const {
    return {2 * site, job_->source.frame_row(job_->to.y.first_pixel(row))};
  }

  [[nodiscard]] Vector map(int luma, double cb, double cr, plan::Place place) const {
    const ComponentReader& reader = source_.reader();
    Vector result = mapper_(
        {reader.sample(0, luma) / reader.span(0), cb / reader.span(1), cr / reader.span(2)}, place);
    const auto [lowest, highest] = job_->range(0);
    result[0] = std::clamp(result[0], component_of(lowest), component_of(highest));
    for (const int c : {1, 2}) result[c] = limited_chroma(result[c]);
    return result;
  }

  double grey(int luma) {
    const auto [entry, is_new] = greys_.try_emplace(luma);
    if (is_new) entry->second = map(luma, 0, 0, sites::place_of_greys(*job_))[0];
    return entry->second;
  }

  // Steps 2 and 3: each site's offset, Cb and Cr.
  const std::vector<Vector>& mapped(int row) {
    std::vector<Vector>& sites = mapped_[row];
    for (int i = static_cast<int>(sites.size()); i < job_->target.chroma_width(); ++i) {
      const int mean = source_.mean(i, row);
      sites.push_back(
          map(mean, source_.chroma(1, i, row), source_.chroma(2, i, row), place_of(i, row)));
      sites.back()[0] -= grey(mean);
    }
    return sites;
  }

  // Step 4.
  double luma_by_sites(int x, int y) {
    const double offset = between(job_->to.y.up(y), [&](int row) {
      return between(job_->to.x.up(x), [&](int site) { return mapped(row)[site][0]; });
    });
    const double own = grey(source_.luma(x, y));
    const auto [lowest, highest] = sites::luma_limits(*job_);
    return std::clamp(own + offset, std::min(own, component_of(lowest)), component_of(highest));
  }

  // Step 5: the pixels of a row that are mapped.
  const std::vector<std::optional<Vector>>& details(int y) {
    const auto [entry, is_new] = details_.try_emplace(y, job_->source.width);
    if (!is_new) return entry->second;
    const std::vector blocks = source_.blocks_with_detail(y);
    for (int x = 0; x < job_->source.width; ++x) {
      if (blocks[x / sites::block_pixels] == 0) continue;
      entry->second[x] = map(source_.luma(x, y), source_.upsampled_chroma(1, x, y),
                             source_.upsampled_chroma(2, x, y), {x, job_->source.frame_row(y)});
    }
    return entry->second;
  }

  // Step 6.
  std::optional<Vector> chroma_of_details(int site, int row) {
    const ChromaAxis::Down across = job_->to.x.down(site);
    const ChromaAxis::Down down = job_->to.y.down(row);
    Vector mean{};
    for (std::size_t r = 0; r < down.pixels.size(); ++r) {
      for (std::size_t i = 0; i < across.pixels.size(); ++i) {
        const std::optional<Vector>& pixel = details(down.pixels[r])[across.pixels[i]];
        if (!pixel) return std::nullopt;
        const double weight = 1.0 * down.weights[r] * across.weights[i] / (tap_unit * tap_unit);
        for (const int c : {1, 2}) mean[c] += (*pixel)[c] * weight;
      }
    }
    const Vector blurred = map(source_.mean(site, row), source_.blurred_chroma(1, site, row),
                               source_.blurred_chroma(2, site, row), place_of(site, row));
    const auto taken = [&](int c) {
      return std::abs(source_.chroma(c, site, row) - source_.blurred_chroma(c, site, row));
    };
    const double most =
        limited_chroma(std::ldexp(std::max(taken(1), taken(2)), sites::blur_limit_shift(*job_)) /
                       job_->plan->output.quantisation().chroma_span);
    for (const int c : {1, 2})
      mean[c] += std::clamp(mapped(row)[site][c] - blurred[c], -most, most);
    return mean;
  }

  void write_luma(int y) {
    for (int x = 0; x < job_->target.width; ++x) {
      const std::optional<Vector>& pixel = details(y)[x];
      write_component(*job_, 0, x, y, pixel ? (*pixel)[0] : luma_by_sites(x, y));
    }
  }

  void write_chroma(int row) {
    for (int i = 0; i < job_->target.chroma_width(); ++i) {
      const Vector site = chroma_of_details(i, row).value_or(mapped(row)[i]);
      for (const int c : {1, 2}) write_component(*job_, c, i, row, site[c]);
    }
  }

  const Job* job_;
  Source source_;
  plan::ReferenceMapper mapper_;
  Coding coding_;  // Of the output's luma.
  std::map<int, double> greys_;
  std::map<int, std::vector<Vector>> mapped_;  // These two by row.
  std::map<int, std::vector<std::optional<Vector>>> details_;
};

}  // namespace

bool is_mostly_detail_by_reference(const Job& job) {
  const Source source(job);
  return sites::is_mostly_detail(job, [&](int y) {
    return static_cast<int>(std::ranges::count(source.blocks_with_detail(y), 1));
  });
}

void render_reference_sites(const Job& job, Band band) { BandRun(job).run(band); }

}  // namespace hdrcast::pixel
