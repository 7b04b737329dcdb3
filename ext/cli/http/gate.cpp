#include "cli/http/gate.h"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "cli/errors.h"

namespace hdrcast::http {
namespace {

constexpr std::size_t longest_head = 32 << 10;
constexpr std::chrono::seconds longest_wait{2};  // For the head.
constexpr guint longest_stall_seconds = 5;       // In the body, or in taking the answer.
constexpr guint sweep_milliseconds = 250;
// One more ends the oldest, so that no crowd of idle clients keeps a probe out.
constexpr std::size_t most_connections = 128;

Owned<GSocket> listen_on(const Address& address) {
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &wanted, &found);
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> list(found, freeaddrinfo);
  if (error == 0) {
    const Owned<GSocketAddress> place(
        g_socket_address_new_from_native(list->ai_addr, list->ai_addrlen));
    Owned<GSocket> socket(g_socket_new(g_socket_address_get_family(place.get()),
                                       G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, nullptr));
    if (socket && g_socket_bind(socket.get(), place.get(), TRUE, nullptr)) {
      g_socket_set_blocking(socket.get(), FALSE);
      g_socket_set_listen_backlog(socket.get(), SOMAXCONN);
      if (g_socket_listen(socket.get(), nullptr)) return socket;
    }
  }
  throw cli::SetupError(
      fmt::format("Cannot listen on port {} of {}: it is in use, or not open to this user here",
                  address.port, address.host));
}

Owned<GSource> when_readable(GSocket* socket, GMainContext* context, GSocketSourceFunc call,
                             void* data) {
  Owned<GSource> source(g_socket_create_source(socket, G_IO_IN, nullptr));
  g_source_set_callback(source.get(), G_SOURCE_FUNC(call), data, nullptr);
  g_source_attach(source.get(), context);
  return source;
}

void wake_at(GSocket* socket, std::size_t bytes) {
  g_socket_set_option(socket, SOL_SOCKET, SO_RCVLOWAT, static_cast<gint>(bytes), nullptr);
}

std::optional<Response> objection_to(std::string_view head, std::size_t max_body) {
  if (head.empty()) {
    return refusal(431, fmt::format("The limit for a head is {} bytes", longest_head));
  }
  const Owned<SoupMessageHeaders> headers(soup_message_headers_new(SOUP_MESSAGE_HEADERS_REQUEST));
  const guint status = soup_headers_parse_request(head.data(), static_cast<int>(head.size()),
                                                  headers.get(), nullptr, nullptr, nullptr);
  if (status != SOUP_STATUS_OK) return refusal(static_cast<int>(status), "This is not HTTP/1");
  const auto header = [&](const char* name) {
    return soup_message_headers_get_list(headers.get(), name);
  };
  // A body in chunks, or a packed one, does not tell its size beforehand.
  const char* length = header("Content-Length");
  guint64 size = 0;
  const bool has_size = length
                            ? g_ascii_string_to_unsigned(length, 10, 0, G_MAXUINT64, &size, nullptr)
                            : !head.starts_with("POST ");
  if (!has_size || header("Transfer-Encoding") || header("Content-Encoding")) {
    return refusal(411, "Send a plain body with its Content-Length");
  }
  if (size <= max_body) return std::nullopt;
  return refusal(413, fmt::format("The limit for a body is {} bytes", max_body));
}

void turn_away(GSocket* socket, const Response& response) {
  const std::string text = fmt::format(
      "HTTP/1.1 {} {}\r\nConnection: close\r\nContent-Type: {}\r\nContent-Length: {}\r\n\r\n{}",
      response.status, soup_status_get_phrase(response.status), response.content_type,
      response.body.size(), response.body);
  send(g_socket_get_fd(socket), text.data(), text.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
  g_socket_close(socket, nullptr);
}

}  // namespace

Gate::Gate(const Address& address, std::size_t max_body, GMainContext* context, Admit admit)
    : max_body_(max_body),
      context_(context),
      admit_(std::move(admit)),
      listener_(listen_on(address)),
      timer_(g_timeout_source_new(sweep_milliseconds)) {
  const auto on_arrival = [](GSocket*, GIOCondition, void* gate) -> gboolean {
    static_cast<Gate*>(gate)->accept();
    return G_SOURCE_CONTINUE;
  };
  arrivals_ = when_readable(listener_.get(), context, on_arrival, this);
  const auto on_time = [](void* gate) -> gboolean {
    static_cast<Gate*>(gate)->sweep();
    return G_SOURCE_CONTINUE;
  };
  g_source_set_callback(timer_.get(), on_time, this, nullptr);
  g_source_attach(timer_.get(), context);
}

int Gate::port() const {
  const Owned<GSocketAddress> place(g_socket_get_local_address(listener_.get(), nullptr));
  return g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(place.get()));
}

void Gate::accept() {
  Owned<GSocket> socket(g_socket_accept(listener_.get(), nullptr, nullptr));
  if (!socket) return;
  sweep();
  if (visitors_.size() == most_connections) {
    // An idle one, if there is any, before one that is being answered.
    auto oldest = std::ranges::find_if(visitors_, [](const Visitor& one) { return !!one.watch; });
    if (oldest == visitors_.end()) oldest = visitors_.begin();
    g_socket_shutdown(oldest->socket.get(), TRUE, TRUE, nullptr);
    visitors_.erase(oldest);
  }
  Visitor& visitor = visitors_.emplace_back(Visitor{this, std::move(socket)});
  const auto on_data = [](GSocket*, GIOCondition, void* data) -> gboolean {
    auto& known = *static_cast<Visitor*>(data);
    known.gate->look_at(known);
    return G_SOURCE_CONTINUE;
  };
  visitor.watch = when_readable(visitor.socket.get(), context_, on_data, &visitor);
}

void Gate::look_at(Visitor& visitor) {
  GSocket* socket = visitor.socket.get();
  std::array<char, longest_head> bytes{};
  const ssize_t size =
      recv(g_socket_get_fd(socket), bytes.data(), bytes.size(), MSG_PEEK | MSG_DONTWAIT);
  if (std::cmp_less_equal(size, visitor.head_size)) {  // The client has left.
    visitor.watch.reset();
    g_socket_close(socket, nullptr);
    return;
  }
  visitor.head_size = static_cast<std::size_t>(size);
  const std::string_view text(bytes.data(), visitor.head_size);
  const std::size_t end = std::min(text.find("\n\r\n"), text.find("\n\n"));
  if (end == std::string_view::npos && text.size() < longest_head) {
    wake_at(socket, text.size() + 1);
    return;
  }
  visitor.watch.reset();
  const std::string_view head = end == std::string_view::npos ? "" : text.substr(0, end + 1);
  if (const auto refused = objection_to(head, max_body_)) {
    turn_away(socket, *refused);
    return;
  }
  wake_at(socket, 1);
  g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, nullptr);
  g_socket_set_timeout(socket, longest_stall_seconds);
  admit_(socket);
}

void Gate::sweep() {
  visitors_.remove_if([now = Clock::now()](const Visitor& visitor) {
    return visitor.watch ? now - visitor.arrival > longest_wait
                         : g_socket_is_closed(visitor.socket.get()) != 0;
  });
}

}  // namespace hdrcast::http
