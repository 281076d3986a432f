// The Lagrangian subproblem of a node. With a multiplier u_i for serving client i, each site gains
// what it can from the profits u_i - cost_ij, and the sites that gain most open. No plan of the
// node costs less than the sum of u less their gains.
#pragma once

#include <memory>

#include "solvers/exact/site_choice.hpp"

namespace mwcore::detail::branching {

/// At least so many of these sites open; or with a sign of -1, at most. It gets a multiplier too,
/// after those of the clients.
struct Quota {
  std::shared_ptr<const std::vector<Id>> sites;
  double sign;
  double count;
};

/// What is left of a program in a node. No client is without a pair, and no pair has a closed site.
struct Scope {
  const Program& program;
  const Pairs& pairs;
  const States& states;
  const std::vector<Quota>& quotas;
};

class Subproblem {
 public:
  /// Borrows its arguments.
  Subproblem(const Scope& scope, Workspace& workspace);
  Subproblem(const Subproblem&) = delete;
  Subproblem& operator=(const Subproblem&) = delete;
  virtual ~Subproblem() = default;

  /// The nearest multipliers within the range that holds the best ones.
  void clip(Vector& u) const { u = u.cwiseMax(bottoms_).cwiseMin(tops_); }
  [[nodiscard]] Id clients() const { return pairs_.clients(); }
  /// Returns the bound. With `thorough`, the gains of the sites that stay closed are the best too.
  virtual double solve(const Vector& u, bool thorough) = 0;

  // All that follows is of the last solve.
  /// For each client, 1 less the shares that were taken of it: a subgradient.
  [[nodiscard]] const Vector& missing() const { return missing_; }
  [[nodiscard]] const SiteChoice& choice() const { return choice_; }
  /// For each site, the least rise in the bound if it had to open, and if it had to close.
  struct Rises {
    Vector if_open;
    Vector if_closed;
  };
  [[nodiscard]] Rises rises() const;
  /// Marks the pairs that would raise the bound by `slack` or more.
  [[nodiscard]] virtual std::vector<char> useless_pairs(const Vector& u, const Rises& rises,
                                                        double slack) = 0;
  /// A plan on the sites that opened, if it finds one. If the node `is_leaf`, the best of the node.
  [[nodiscard]] virtual Proposal propose() = 0;
  [[nodiscard]] virtual bool is_leaf() const { return choice_.undecided().empty(); }

  /// Adds the shares that were taken to their running means, where branching may need these.
  virtual void blend(double /*rate*/) {}
  /// The pair whose mean share is most in doubt, the more so the larger its client; -1 if none.
  struct Doubt {
    Id client = -1;
    Id site = -1;
    double share = 0;
  };
  [[nodiscard]] virtual Doubt doubtful_pair() const { return {}; }

 protected:
  /// Sets what each site gains without any client.
  void price_sites(const Vector& u);
  /// The bound, less what rounding may have added. It also notes what the quotas are missing.
  double bound_from(double paid, double gained, const Vector& u);
  [[nodiscard]] Proposal open_sites() const;

  const Program& program_;
  const Pairs& pairs_;
  const States& states_;
  const std::vector<Quota>& quotas_;
  Workspace& workspace_;
  SiteChoice choice_;
  Vector bare_gains_;
  Vector gains_;
  Vector missing_;
  Vector bottoms_;
  Vector tops_;
};

std::unique_ptr<Subproblem> nearest_subproblem(const Scope& scope, Workspace& workspace);
/// Unless it `packs_whole`, a knapsack may take a part of a client, which is far quicker among
/// many. Each gain may be too high by the `tolerance`.
std::unique_ptr<Subproblem> loaded_subproblem(const Scope& scope, bool packs_whole,
                                              double tolerance, Workspace& workspace);

}  // namespace mwcore::detail::branching
