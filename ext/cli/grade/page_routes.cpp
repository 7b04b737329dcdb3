#include "cli/grade/routes.h"

namespace hdrcast::grade {
namespace {

// Stricter than the server's own: the page has no images, forms, frames or fonts.
constexpr const char* policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

http::Route file(const char* path, const std::string& type, const char* text) {
  return {http::Method::get, path, [=](const http::Request&) {
            return http::Response{.content_type = type + "; charset=utf-8",
                                  .body = text,
                                  .headers = {{"Content-Security-Policy", policy}}};
          }};
}

}  // namespace

std::vector<http::Route> page_routes() {
  const std::string script = "text/javascript";
  // clang-format off
  return {
    file("/", "text/html",
#include "grade.html.inc"
    ),
    file("/grade.css", "text/css",
#include "grade.css.inc"
    ),
    file("/grade.js", script,
#include "grade.js.inc"
    ),
    file("/grade_api.js", script,
#include "grade_api.js.inc"
    ),
    file("/grade_controls.js", script,
#include "grade_controls.js.inc"
    ),
    file("/grade_curve.js", script,
#include "grade_curve.js.inc"
    ),
    file("/grade_dom.js", script,
#include "grade_dom.js.inc"
    ),
    file("/grade_painter.js", script,
#include "grade_painter.js.inc"
    ),
    file("/grade_saver.js", script,
#include "grade_saver.js.inc"
    ),
    file("/grade_session.js", script,
#include "grade_session.js.inc"
    ),
    file("/grade_state.js", script,
#include "grade_state.js.inc"
    ),
    file("/grade_timeline.js", script,
#include "grade_timeline.js.inc"
    ),
  };
  // clang-format on
}

}  // namespace hdrcast::grade
