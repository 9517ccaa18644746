// Registration: CONVECTA_PLUGIN(Class, "name", "What it does.") makes a class a Model of its kind.
#pragma once

#include <convecta/interface_version.h>
#include <convecta/simd.h>

#include <memory>
#include <string>

namespace convecta {

class Parameters;

/// The base of all plugin kinds. A kind names itself in `kind`, and what its constructors take in
/// `Input`.
class Plugin {
public:
  virtual ~Plugin() = default;
};

namespace internal {

struct Registration {
  std::string kind;
  std::string name;
  std::string description;
  std::unique_ptr<Plugin> (*create)(Parameters &input);
};

#ifdef DEBUG
#define CONVECTA_INTERFACE "CONVECTA_INTERFACE=" CONVECTA_HEADER_HASH "-debug"
#else
#define CONVECTA_INTERFACE "CONVECTA_INTERFACE=" CONVECTA_HEADER_HASH "-release"
#endif

/// The kernel looks for these texts in a library before it runs any of its code.
[[gnu::used]] static const char *const interface_mark = CONVECTA_INTERFACE;
[[gnu::used]] static const char *const instructions_mark = "CONVECTA_NEEDS=" CONVECTA_INSTRUCTIONS;

bool add_to_registry(const Registration &registration) noexcept;

template <class Class> bool register_plugin(const char *name, const char *description) noexcept {
  const auto create = [](Parameters &input) -> std::unique_ptr<Plugin> {
    return std::make_unique<Class>(static_cast<typename Class::Input &>(input));
  };
  return add_to_registry({Class::kind, name, description, create});
}

} // namespace internal
} // namespace convecta

#define CONVECTA_JOIN_TOKENS(a, b) a##b
#define CONVECTA_JOIN(a, b) CONVECTA_JOIN_TOKENS(a, b)

#define CONVECTA_PLUGIN(Class, name, description)                                                  \
  [[maybe_unused]] static const bool CONVECTA_JOIN(convecta_registered_, __COUNTER__) =            \
      ::convecta::internal::register_plugin<Class>(name, description)
