// Ways to other plugins, for models that do not come down to a number or a tensor at a point.
#pragma once

#include <convecta/plugin.h>
#include <convecta/point.h>

#include <functional>

namespace convecta {

/// The laws of the class Kind that the materials give under one name.
template <class Kind> class Laws {
public:
  /// Whether the material at a point has one.
  bool exists(const Point &at) const { return at.has_property(property); }

  /// The place in `all` of the law at a point. It is an error if there is none.
  std::size_t index(const Point &at) const {
    return std::find(all.begin(), all.end(), &at.law(property)) - all.begin();
  }

  /// It is empty while a plugin is described, and if the materials have an error.
  std::vector<const Kind *> all;

private:
  friend class ExtendedSetup;
  unsigned property = 0;
};

/// The physics plugins of a case that are derived from Interface too.
template <class Interface> class Peers {
public:
  /// A physics plugin must not call this in its constructor, since later ones are yet to be built.
  const std::vector<const Interface *> &all() const {
    if (find != nullptr) {
      const std::vector<const Plugin *> plugins = std::exchange(find, nullptr)();
      for (std::size_t i = 0; i < plugins.size(); ++i)
        if (const auto *peer = dynamic_cast<const Interface *>(plugins[i])) {
          found.push_back(peer);
          places.push_back(i);
        }
    }
    return found;
  }

  /// Calls a function with each of those that act at a point.
  template <class Visit> void for_each(const Point &at, const Visit &visit) const {
    for (std::size_t i = 0; i < all().size(); ++i)
      if (at.data.physics_acts_here[places[i]] != 0)
        visit(*found[i]);
  }

private:
  friend class ExtendedSetup;
  mutable std::function<std::vector<const Plugin *>()> find;
  mutable std::vector<const Interface *> found;
  mutable std::vector<std::size_t> places;
};

} // namespace convecta
