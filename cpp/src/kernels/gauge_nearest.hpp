// The nearest centers under a gauge G of forms.hpp.
#pragma once

#include "kernels/forms.hpp"
#include "kernels/nearest.hpp"

namespace mwcore::detail::MWCORE_ISA {

struct Finished {
  static Vec finish(Vec distance) { return distance; }
};

template <class G, int N, bool Two>
void nearest_of_all(const Form form, const Block block, CenterList list, const Nearest& out,
                    Vec* scratch) {
  const int n = dimension<N>(form);
  Vec fixed[N + 1];
  Vec* v = N > 0 ? fixed : scratch;
  for (int i = 0; i < block.count; i += kLanes) {
    Leaders<Two> leaders;
    for (int j = 0; j < list.count; ++j) {
      subtract(list.centers[j], points_at(block, n, i), n, v);
      leaders.offer(G::template value<N>(form, v), broadcast(j));
    }
    leaders.template write<Finished>(out, i);
  }
}

/// Ranks the centers by their keys, and measures the leading ones. Only where the next key is
/// within reach of that distance are other centers measured too.
template <class G, int N, bool Two>
class KeyScreen {
 public:
  KeyScreen(const Form& form, const Block& block, CenterList list, Vec* scratch)
      : form_(form),
        block_(block),
        list_(list),
        v_(scratch),
        points_(v_ + form.n),
        centers_(points_ + std::ptrdiff_t{kRunVectors} * form.width) {
    while (label_mask_ < static_cast<std::uint64_t>(list.count)) label_mask_ = 2 * label_mask_ + 1;
    rounding_ = 0x1p-50 * (static_cast<double>(label_mask_) + form.n + 16);
    for (int j = 0; j < list.count; j += kLanes) {
      for (int lane = 0; lane < kLanes; ++lane) {
        const double* center = list.centers[j + lane < list.count ? j + lane : j];
        for (int c = 0; c < n(); ++c) v_[c][lane] = center[c];
      }
      const Vec size = lift(v_, centers_ + std::ptrdiff_t{j / kLanes} * form.width, 1);
      for (int lane = 0; lane < kLanes; ++lane) {
        center_size_ = size[lane] > center_size_ ? size[lane] : center_size_;
      }
    }
  }

  void run(const Nearest& out) {
    constexpr int kVectors = kLanes == 8 ? kRunVectors : 2;  // as many as the registers hold
    int i = 0;
    for (; i + (kVectors - 1) * kLanes < block_.count; i += kVectors * kLanes)
      run_from<kVectors>(i, out);
    for (; i < block_.count; i += kLanes) run_from<1>(i, out);
  }

 private:
  static constexpr int kWanted = Two ? 2 : 1;

  /// The least keys in order, each with its center's number in its lowest bits.
  struct Ranking {
    Vec key[kWanted + 1];

    void offer(Vec next) {
      for (Vec& held : key) {
        const Vec loser = max(held, next);
        held = min(held, next);
        next = loser;
      }
    }
  };

  [[nodiscard]] int n() const { return dimension<N>(form_); }

  /// Linear forms are taken from the first center, so that an offset costs no digits.
  /// Returns the size of the terms, to which their rounding is proportional.
  Vec lift(Vec* v, Vec* out, std::ptrdiff_t stride) const {
    Vec size{};
    for (int c = 0; G::kLinear && c < n(); ++c) {
      v[c] -= list_.centers[0][c];
      size = fma(abs(v[c]), broadcast(form_.column_sizes[c]), size);
    }
    for (int r = 0; r < form_.width; ++r) out[r * stride] = G::lift(form_, v, n(), r);
    return size;
  }

  [[nodiscard]] const double* lifted_center(std::size_t j) const {
    return reinterpret_cast<const double*>(centers_ + j / kLanes * form_.width) + j % kLanes;
  }

  template <int P>
  [[gnu::always_inline]] void rank(Ranking* rankings) const {
    for (int u = 0; u < P; ++u) {
      for (Vec& key : rankings[u].key) key = broadcast(kInfinity);
    }
    Words label{};
    for (int j = 0; j < list_.count; ++j, label += 1) {
      Vec key[P];
      G::template keys<N, P>(form_, {lifted_center(j), points_}, key);
#pragma GCC unroll 4
      for (int u = 0; u < P; ++u)
        rankings[u].offer(from_words((words_of(key[u]) & ~label_mask_) | label));
    }
  }

  /// Centers come in any order here, so a tie looks at their numbers.
  static void enter(Leaders<Two>& leaders, Vec value, Vec label) {
    const Bits wins = (value < leaders.best) | ((value == leaders.best) & (label < leaders.label));
    if constexpr (Two) {
      const Bits places =
          (value < leaders.second) | ((value == leaders.second) & (label < leaders.second_label));
      leaders.second_label = wins ? leaders.label : (places ? label : leaders.second_label);
      leaders.second = min(leaders.second, max(leaders.best, value));
    }
    leaders.label = wins ? label : leaders.label;
    leaders.best = min(leaders.best, value);
  }

  [[gnu::always_inline]] void measure(const double* points, Vec key, Leaders<Two>& leaders) const {
    Vec fixed[N + 1];
    Vec* v = N > 0 ? fixed : v_;
    const Words label = words_of(key) & label_mask_;
    const double* center[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) center[lane] = list_.centers[label[lane]];
    for (int c = 0; c < n(); ++c) {
      Vec x{};
      for (int lane = 0; lane < kLanes; ++lane) x[lane] = center[lane][c];
      v[c] = x - coordinate(points, c);
    }
    enter(leaders, G::template value<N>(form_, v), to_number(label));
  }

  [[nodiscard]] Vec reach(const Leaders<Two>& leaders, Vec size, Vec last_lifted) const {
    const Vec distance = Two ? leaders.second : leaders.best;
    const Vec slack = (distance + size + center_size_) * rounding_ + 4 * kLeastMu;
    return G::reach(form_, distance + slack, last_lifted);
  }

  Vec lift_points(int i, Vec* out, int stride) const {
    Vec fixed[N + 1];
    Vec* v = N > 0 ? fixed : v_;
    for (int c = 0; c < n(); ++c) v[c] = coordinate(points_at(block_, n(), i), c);
    return lift(v, out, stride);
  }

  /// Measures every further center that is within reach of a point from i on.
  [[gnu::noinline]] void settle(int i, Leaders<Two>& leaders) const {
    const Vec size = lift_points(i, points_, 1);
    Vec limit = reach(leaders, size, points_[form_.width - 1]);
    for (int j = 0; j < list_.count; ++j) {
      Vec key;
      G::template keys<N, 1>(form_, {lifted_center(j), points_}, &key);
      if (!any(key <= limit)) continue;
      const Vec label = broadcast(j);
      const Bits fresh =
          (label != leaders.label) & (label != (Two ? leaders.second_label : leaders.label));
      if (!any(fresh & (key <= limit))) continue;
      subtract(list_.centers[j], points_at(block_, n(), i), n(), v_);
      enter(leaders, fresh ? G::template value<N>(form_, v_) : broadcast(kInfinity), label);
      limit = reach(leaders, size, points_[form_.width - 1]);
    }
  }

  template <int P>
  void run_from(int first, const Nearest& out) const {
    Vec size[P];
    for (int u = 0; u < P; ++u) size[u] = lift_points(first + u * kLanes, points_ + u, P);
    Ranking rankings[P];
    rank<P>(rankings);
    Leaders<Two> leaders[P];
    Bits open[P];
    for (int u = 0; u < P; ++u) {
      for (int place = 0; place < kWanted; ++place) {
        measure(points_at(block_, n(), first + u * kLanes), rankings[u].key[place], leaders[u]);
      }
      const Vec last_lifted = points_[std::ptrdiff_t{form_.width - 1} * P + u];
      open[u] = rankings[u].key[kWanted] <= reach(leaders[u], size[u], last_lifted);
    }
    for (int u = 0; u < P; ++u) {
      if (any(open[u])) settle(first + u * kLanes, leaders[u]);
      leaders[u].template write<Finished>(out, first + u * kLanes);
    }
  }

  Form form_;
  Block block_;
  CenterList list_;
  Vec* v_;
  Vec* points_;   // lifted
  Vec* centers_;  // lifted
  std::uint64_t label_mask_ = 1;
  double rounding_ = 0;  // of a key, with its label, as a share of its terms
  double center_size_ = 0;
};

template <class G, int N, bool Two>
void nearest_as(const Form& form, const Block& block, CenterList list, const Nearest& out,
                bool screen, double* scratch) {
  Vec* vectors = reinterpret_cast<Vec*>(scratch);
  if (screen) return KeyScreen<G, N, Two>(form, block, list, vectors).run(out);
  nearest_of_all<G, N, Two>(form, block, list, out, vectors);
}

template <class G>
void gauge_nearest(const Form& form, const Block& block, CenterList list, const Nearest& out,
                   bool screen, double* scratch) {
  const bool two = out.second_label != nullptr;
  const auto planar = two ? nearest_as<G, 2, true> : nearest_as<G, 2, false>;
  const auto general = two ? nearest_as<G, 0, true> : nearest_as<G, 0, false>;
  (form.n == 2 ? planar : general)(form, block, list, out, screen, scratch);
}

template <class G>
void gauge_reverse(const Form& form, const Block& block, const double* center, double* out,
                   double* scratch) {
  Vec* v = reinterpret_cast<Vec*>(scratch);
  for (int i = 0; i < block.count; i += kLanes) {
    for (int c = 0; c < form.n; ++c) v[c] = coordinate(points_at(block, form.n, i), c) - center[c];
    // NOLINTNEXTLINE(misc-redundant-expression): the two differ in their template argument
    store(out + i, form.n == 2 ? G::template value<2>(form, v) : G::template value<0>(form, v));
  }
}

}  // namespace mwcore::detail::MWCORE_ISA
