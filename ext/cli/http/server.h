// A small HTTP server for one user's pages and for metrics. It serves its routes and nothing else.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace hdrcast::http {

struct Request {
  std::map<std::string, std::string> query;  // Decoded.
  std::string body;
};

struct Response {
  int status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::string body;
  std::map<std::string, std::string> headers;  // Beside the safe ones, or in their place.
};

inline Response refusal(int status, const std::string& reason) {
  return {.status = status, .body = reason + '\n'};
}

enum class Method : std::uint8_t { get, post };

struct Route {
  Method method = Method::get;
  std::string path;  // Matched exactly.
  // Called on any of several threads. An exception becomes status 500, with its text.
  std::function<Response(const Request&)> handle;
};

struct Address {
  std::string host = "127.0.0.1";
  int port = 0;  // 0 for any that is free.

  // From "9100", "0.0.0.0:9100" or "[::1]:9100". Throws cli::UsageError.
  static Address parse(const std::string& text);
};

// Requests that another site makes through the user's browser get status 403, and so does a
// foreign Host on loopback, which is how DNS rebinding shows. A page may load scripts, styles and
// data from this server only, and not inline; images may also be data: or blob: addresses.
class Server {
 public:
  static constexpr std::size_t default_max_body = 1 << 20;

  // Serves from now on, until it is destroyed. Throws cli::SetupError if it cannot listen.
  Server(const Address& address, std::vector<Route> routes,
         std::size_t max_body = default_max_body);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  // Waits for the requests in hand.
  ~Server();

  [[nodiscard]] int port() const;
  // As in "http://127.0.0.1:8080", with no slash at the end.
  [[nodiscard]] std::string url() const;

 private:
  class Listener;

  std::unique_ptr<Listener> listener_;
};

}  // namespace hdrcast::http
