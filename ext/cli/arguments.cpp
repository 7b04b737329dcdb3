#include "cli/arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>
#include <cmath>

#include "cli/console.h"
#include "cli/manual.h"

namespace hdrcast::cli {
namespace {

metadata::FormatSet to_formats(std::string text) {
  std::ranges::replace(text, ',', '+');
  metadata::FormatSet set;
  for (const std::string& name : CLI::detail::split(text, '+')) {
    const auto format = metadata::format_named(name);
    if (!format) {
      throw UsageError("'" + name + "' is none of " + metadata::names_of(~metadata::FormatSet{}));
    }
    set.set(index_of(*format));
  }
  return set;
}

template <class Number>
Number to_number(const std::string& text, const Parameter& parameter) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const auto value = static_cast<double>(number);
  if (error != std::errc{} || *end != '\0' || !std::isfinite(value)) {
    throw UsageError("'" + text + "' is not a " + (std::integral<Number> ? "whole " : "") +
                     "number");
  }
  if (parameter.range && (value < parameter.range->first || value > parameter.range->second)) {
    throw UsageError(text + " is not " + range_text(*parameter.range));
  }
  return number;
}

void assign(const std::string& text, const Parameter& parameter) {
  if (!parameter.choices.empty() && std::ranges::count(parameter.choices, text) == 0) {
    throw UsageError("'" + text + "' is none of " + CLI::detail::join(parameter.choices, ", "));
  }
  std::visit(
      [&]<class Value>(Value* target) {
        if constexpr (std::same_as<Value, bool>) {
          *target = text != "false" && text != "0";
        } else if constexpr (std::same_as<Value, std::string>) {
          *target = text;
        } else if constexpr (std::same_as<Value, std::vector<std::string>>) {
          target->push_back(text);
        } else if constexpr (std::same_as<Value, std::vector<std::int64_t>>) {
          for (const std::string& item : CLI::detail::split(text, ',')) {
            target->push_back(to_number<std::int64_t>(item, parameter));
          }
        } else if constexpr (std::same_as<Value, metadata::FormatSet>) {
          *target = to_formats(text);
        } else if constexpr (std::convertible_to<Value, std::optional<std::int64_t>> &&
                             !std::same_as<Value, double> &&
                             !std::same_as<Value, std::optional<double>>) {
          *target = to_number<std::int64_t>(text, parameter);
        } else {
          *target = to_number<double>(text, parameter);
        }
      },
      parameter.target);
}

void declare(CLI::App& app, const Parameter& parameter) {
  CLI::Option* option = std::holds_alternative<bool*>(parameter.target)
                            ? app.add_flag(parameter.names)
                            : app.add_option(parameter.names);
  if (std::holds_alternative<std::vector<std::string>*>(parameter.target) ||
      std::holds_alternative<std::vector<std::int64_t>*>(parameter.target)) {
    option->take_all()->allow_extra_args(!parameter.names.starts_with('-'));
  }
  if (parameter.is_absent) *parameter.is_absent = true;
  option->required(parameter.required)->each([parameter](const std::string& text) {
    if (parameter.is_absent) *parameter.is_absent = false;
    try {
      assign(text, parameter);
    } catch (const UsageError& error) {
      throw CLI::ValidationError(error.what());
    }
  });
}

}  // namespace

std::optional<std::size_t> read_arguments(std::span<char*> arguments,
                                          std::span<const Description> commands,
                                          CommonOptions& options) {
  const std::string first = arguments.size() > 1 ? arguments[1] : "";
  if (first == "--man" || first == "--version") {
    print(first == "--man" ? man_page(commands) : "hdrcast " HDRCAST_VERSION "\n");
    return std::nullopt;
  }

  CLI::App app;
  app.require_subcommand(1);
  declare(app, json_parameter(options));
  for (const Description& command : commands) {
    CLI::App& subcommand = *app.add_subcommand(command.name);
    for (const Parameter& parameter : command.parameters) declare(subcommand, parameter);
    declare(subcommand, json_parameter(options));
  }
  const auto named = [&] {
    return std::ranges::find_if(
        commands, [&](const auto& command) { return app.got_subcommand(command.name); });
  };
  try {
    app.parse(static_cast<int>(arguments.size()), arguments.data());
  } catch (const CLI::CallForHelp&) {
    print(named() == commands.end() ? help(commands) : help(*named()));
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    if (named() != commands.end()) {
      throw UsageError(std::string(error.what()) + ". See hdrcast " + named()->name + " --help");
    }
    throw UsageError((first.empty() ? "Name a command" : "'" + first + "' is not a command") +
                     ". See hdrcast --help");
  }
  return named() - commands.begin();
}

}  // namespace hdrcast::cli
