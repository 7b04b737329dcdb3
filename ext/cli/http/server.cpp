#include "cli/http/server.h"

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>
#include <ranges>
#include <thread>

#include "cli/errors.h"
#include "cli/http/gate.h"
#include "common/gst_ptr.h"

namespace hdrcast::http {
namespace {

const std::map<std::string, std::string>& safe_headers() {
  static const std::map<std::string, std::string> headers{
      {"Cache-Control", "no-store"},
      {"Content-Security-Policy",
       "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'self'; "
       "frame-ancestors 'none'"},
      {"Cross-Origin-Resource-Policy", "same-origin"},
      {"Referrer-Policy", "same-origin"},
      {"X-Content-Type-Options", "nosniff"}};
  return headers;
}

std::optional<std::uint64_t> number_in(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc{} || end != text.end()) return std::nullopt;
  return number;
}

// From "name", "name:80" or "[::1]:80".
std::string host_in(const std::string& authority) {
  if (authority.starts_with('[')) return authority.substr(1, authority.find(']') - 1);
  return authority.substr(0, authority.find(':'));
}

bool is_loopback(const std::string& host) {
  in_addr address{};
  if (inet_pton(AF_INET, host.c_str(), &address) == 1) return ntohl(address.s_addr) >> 24 == 127;
  return host == "::1" || strcasecmp(host.c_str(), "localhost") == 0;
}

std::optional<std::string> header_of(SoupServerMessage* message, const char* name) {
  const char* value =
      soup_message_headers_get_list(soup_server_message_get_request_headers(message), name);
  return value ? std::optional<std::string>(value) : std::nullopt;
}

bool comes_from_another_site(SoupServerMessage* message) {
  if (const auto origin = header_of(message, "Origin")) {
    return origin != "http://" + header_of(message, "Host").value_or("");
  }
  // Images and scripts are fetched with no Origin. A link that the user follows is welcome.
  const auto site = header_of(message, "Sec-Fetch-Site");
  return (site == "cross-site" || site == "same-site") &&
         (soup_server_message_get_method(message) != std::string_view("GET") ||
          header_of(message, "Sec-Fetch-Dest") != "document");
}

// libsoup's own table of the query leaves out a name that has no value.
Request request_of(SoupServerMessage* message) {
  const auto decoded = [](const char* begin, const char* end) {
    return common::take_string(g_uri_unescape_segment(begin, end, nullptr));
  };
  Request request;
  const char* query = g_uri_get_query(soup_server_message_get_uri(message));
  for (const auto pair : std::views::split(std::string_view(query ? query : ""), '&')) {
    if (pair.empty()) continue;
    const char* equals = std::ranges::find(pair, '=');
    request.query[decoded(pair.begin(), equals)] =
        equals == pair.end() ? "" : decoded(equals + 1, pair.end());
  }
  const SoupMessageBody* body = soup_server_message_get_request_body(message);
  if (body->data) request.body.assign(body->data, static_cast<std::size_t>(body->length));
  return request;
}

void send(Response response, SoupServerMessage* message) {
  // Answers are made anew each time, so parts of them would not fit together.
  soup_message_headers_remove(soup_server_message_get_request_headers(message), "Range");
  response.headers.insert(safe_headers().begin(), safe_headers().end());
  // The gate sees only a connection's first request.
  response.headers["Connection"] = "close";
  for (const auto& [name, value] : response.headers) {
    soup_message_headers_replace(soup_server_message_get_response_headers(message), name.c_str(),
                                 value.c_str());
  }
  soup_server_message_set_status(message, response.status, nullptr);
  if (response.body.empty()) return;
  soup_server_message_set_response(message, response.content_type.c_str(), SOUP_MEMORY_COPY,
                                   response.body.data(), response.body.size());
}

}  // namespace

Address Address::parse(const std::string& text) {
  Address address;
  const std::size_t colon = text.rfind(':');
  const auto port = number_in(colon == std::string::npos ? text : text.substr(colon + 1));
  if (colon != std::string::npos && colon > 0) address.host = host_in(text);
  if (!port || *port > UINT16_MAX || address.host.empty()) {
    throw cli::UsageError(text + " is neither a port from 0 to 65535 nor HOST:PORT");
  }
  address.port = static_cast<int>(*port);
  return address;
}

// One thread does all input and output, and never waits for a client. Routes run in GLib's pool.
class Server::Listener {
 public:
  Listener(Address address, std::vector<Route> routes, std::size_t max_body)
      : address_(std::move(address)), routes_(std::move(routes)) {
    gate_.emplace(address_, max_body, context_.get(), std::bind_front(&Listener::admit, this));
    address_.port = gate_->port();
    thread_ = std::jthread(std::bind_front(&Listener::serve, this));
  }

  [[nodiscard]] const Address& address() const { return address_; }

 private:
  struct Job {
    Listener* listener;
    const Route* route;
    Owned<SoupServerMessage> message;
    Request request;
    Response response;
  };

  void serve(const std::stop_token& stop) {
    GMainContext* context = context_.get();
    g_main_context_push_thread_default(context);
    server_.reset(soup_server_new(nullptr, nullptr));
    const auto on_request = [](SoupServer*, SoupServerMessage* message, const char* path,
                               GHashTable*, void* listener) {
      static_cast<Listener*>(listener)->take(message, path);
    };
    soup_server_add_handler(server_.get(), nullptr, on_request, this, nullptr);
    const std::stop_callback wake(stop, [context] { g_main_context_wakeup(context); });
    while (!stop.stop_requested()) g_main_context_iteration(context, TRUE);
    gate_.reset();
    // Until the requests in hand are answered.
    while (g_main_context_iteration(context, jobs_ > 0) || jobs_ > 0) {
    }
    soup_server_disconnect(server_.get());
    server_.reset();
    g_main_context_pop_thread_default(context);
  }

  void admit(GSocket* socket) {
    const Owned<GSocketConnection> stream(g_socket_connection_factory_create_connection(socket));
    const Owned<GSocketAddress> local(g_socket_get_local_address(socket, nullptr));
    const Owned<GSocketAddress> remote(g_socket_get_remote_address(socket, nullptr));
    if (!local || !remote) return;
    soup_server_accept_iostream(server_.get(), G_IO_STREAM(stream.get()), local.get(), remote.get(),
                                nullptr);
  }

  void take(SoupServerMessage* message, std::string_view path) {
    const std::string_view method = soup_server_message_get_method(message);
    const auto route = std::ranges::find_if(routes_, [&](const Route& one) {
      return one.path == path &&
             (one.method == Method::get ? method == "GET" || method == "HEAD" : method == "POST");
    });
    // A browser always sends Host. A load balancer's probe may not.
    const auto host = header_of(message, "Host");
    if (is_loopback(address_.host) && host && !is_loopback(host_in(*host))) {
      send(refusal(403, "This server answers only to a loopback address"), message);
    } else if (comes_from_another_site(message)) {
      send(refusal(403, "Other sites may not ask"), message);
    } else if (route != routes_.end()) {
      start(*route, message);
    } else if (std::ranges::count(routes_, path, &Route::path) > 0) {
      send(refusal(405, "Wrong method"), message);
    } else {
      send(refusal(404, "There is no such page"), message);
    }
  }

  void start(const Route& route, SoupServerMessage* message) {
    const auto work = [](GTask* task, void*, void* data, GCancellable*) {
      Job& job = *static_cast<Job*>(data);
      try {
        job.response = job.route->handle(job.request);
      } catch (const std::exception& error) {
        job.response = refusal(500, error.what());
      }
      g_task_return_boolean(task, TRUE);
    };
    const auto finish = [](GObject*, GAsyncResult*, void* data) {
      const std::unique_ptr<Job> job(static_cast<Job*>(data));
      send(std::move(job->response), job->message.get());
      soup_server_message_unpause(job->message.get());
      --job->listener->jobs_;
    };
    auto job = std::make_unique<Job>(this, &route, Owned<SoupServerMessage>(g_object_ref(message)),
                                     request_of(message));
    const Owned<GTask> task(g_task_new(nullptr, nullptr, finish, job.get()));
    g_task_set_task_data(task.get(), job.release(), nullptr);
    soup_server_message_pause(message);
    ++jobs_;
    g_task_run_in_thread(task.get(), work);
  }

  Address address_;
  std::vector<Route> routes_;
  Owned<GMainContext> context_{g_main_context_new()};
  Owned<SoupServer> server_;
  std::optional<Gate> gate_;
  int jobs_ = 0;
  std::jthread thread_;
};

Server::Server(const Address& address, std::vector<Route> routes, std::size_t max_body)
    : listener_(std::make_unique<Listener>(address, std::move(routes), max_body)) {}

Server::~Server() = default;

int Server::port() const { return listener_->address().port; }

std::string Server::url() const {
  const std::string& host = listener_->address().host;
  const bool is_ipv6 = host.find(':') != std::string::npos;
  return "http://" + (is_ipv6 ? '[' + host + ']' : host) + ':' + std::to_string(port());
}

}  // namespace hdrcast::http
