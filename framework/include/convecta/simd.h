// Short vectors of doubles, as wide as the registers of the processor that the code is compiled
// for. A compiler keeps a wider vector type on the stack, where it is many times slower.
#pragma once

#include <cstddef>
#include <utility>

// The name of those instructions.
#if defined(__AVX512F__)
#define CONVECTA_INSTRUCTIONS "x86-64-v4 (AVX-512)"
#elif defined(__AVX2__)
#define CONVECTA_INSTRUCTIONS "x86-64-v3 (AVX2)"
#elif defined(__AVX__)
#define CONVECTA_INSTRUCTIONS "x86-64-v2 with AVX"
#elif defined(__SSE4_2__)
#define CONVECTA_INSTRUCTIONS "x86-64-v2 (SSE4.2)"
#else
#define CONVECTA_INSTRUCTIONS "portable"
#endif

namespace convecta::internal {

#if defined(CONVECTA_PACK_WIDTH) // For tests of a width that the machine lacks.
constexpr std::size_t pack_width = CONVECTA_PACK_WIDTH;
#elif defined(__AVX512F__)
constexpr std::size_t pack_width = 8;
#elif defined(__AVX__)
constexpr std::size_t pack_width = 4;
#else
constexpr std::size_t pack_width = 2;
#endif

/// One register. It is aligned like a double, so that an array of them has one layout at any width.
// NOLINTNEXTLINE(modernize-use-using): clang drops the attributes from an alias.
typedef double Pack __attribute__((vector_size(pack_width * sizeof(double)), aligned(8)));

[[gnu::always_inline]] inline Pack &pack_at(double *first) {
  return *reinterpret_cast<Pack *>(first);
}
[[gnu::always_inline]] inline const Pack &pack_at(const double *first) {
  return *reinterpret_cast<const Pack *>(first);
}

/// Reads a Pack from numbers in single precision.
[[gnu::always_inline]] inline Pack pack_at(const float *first) {
  // NOLINTNEXTLINE(modernize-use-using)
  typedef float Singles __attribute__((vector_size(pack_width * sizeof(float)), aligned(4)));
  return __builtin_convertvector(*reinterpret_cast<const Singles *>(first), Pack);
}

/// n doubles in as many registers as they need. The operations are written without loops, so that
/// the compiler sees each register by itself at any level of optimization.
template <std::size_t n, class = std::make_index_sequence<n / pack_width>> struct Packs;

template <std::size_t n, std::size_t... k> struct Packs<n, std::index_sequence<k...>> {
  static_assert(n % pack_width == 0);

  /// From the first n elements of anything that has a subscript.
  template <class Numbers> [[gnu::always_inline]] static constexpr Packs of(const Numbers &all) {
    return {{pack_of(all, k * pack_width, std::make_index_sequence<pack_width>())...}};
  }

  template <class Number> [[gnu::always_inline]] static Packs load(const Number *first) {
    return {{pack_at(first + k * pack_width)...}};
  }
  [[gnu::always_inline]] void store(double *first) const {
    ((pack_at(first + k * pack_width) = parts[k]), ...);
  }

  double &operator[](std::size_t i) { return reinterpret_cast<double *>(parts)[i]; }
  double operator[](std::size_t i) const { return reinterpret_cast<const double *>(parts)[i]; }

  [[gnu::always_inline]] friend Packs operator-(const Packs &a) { return {{-a.parts[k]...}}; }
  [[gnu::always_inline]] friend Packs operator+(const Packs &a, const Packs &b) {
    return {{a.parts[k] + b.parts[k]...}};
  }
  [[gnu::always_inline]] friend Packs operator+(const Packs &a, double b) {
    return {{a.parts[k] + b...}};
  }
  [[gnu::always_inline]] friend Packs operator-(const Packs &a, const Packs &b) {
    return {{a.parts[k] - b.parts[k]...}};
  }
  [[gnu::always_inline]] friend Packs operator*(const Packs &a, const Packs &b) {
    return {{a.parts[k] * b.parts[k]...}};
  }
  [[gnu::always_inline]] friend Packs operator*(const Packs &a, double b) {
    return {{a.parts[k] * b...}};
  }
  [[gnu::always_inline]] friend Packs operator*(double a, const Packs &b) { return b * a; }
  [[gnu::always_inline]] Packs &operator+=(const Packs &b) {
    ((parts[k] += b.parts[k]), ...);
    return *this;
  }
  [[gnu::always_inline]] friend Packs abs(const Packs &a) {
    return {{(a.parts[k] < 0 ? -a.parts[k] : a.parts[k])...}};
  }

  Pack parts[n / pack_width]; // NOLINT(modernize-avoid-c-arrays): std::array drops attributes.

private:
  template <class Numbers, std::size_t... i>
  [[gnu::always_inline]] static constexpr Pack pack_of(const Numbers &all, std::size_t first,
                                                       std::index_sequence<i...> /*lanes*/) {
    return Pack{all[first + i]...};
  }
};

} // namespace convecta::internal
