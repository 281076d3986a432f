#include "solvers/exact/proof.hpp"

#include "bounds/site_pricer.hpp"
#include "parts/leaving.hpp"
#include "solvers/exact/formulation.hpp"
#include "solvers/exact/tree.hpp"

namespace mwcore::detail::branching {
namespace {

constexpr double kMostPairsAtOnce = 1e6;  // with more, the smooth bound first shows which matter
constexpr double kShareOfGap = 0.9;       // at which that may stop
constexpr double kMostProofPairs = 2e7;
constexpr double kHorizonRise = 0.4;  // of a multiplier, and half as much of the mean by weight

// Without a max_gap, in nominal cycles: in any case; and while the gap is wide, for the root and
// for branching.
constexpr double kLeastProofWork = 3e8;
constexpr double kMostRootWork = 3e10;
constexpr double kBriefBranchingWork = 3e9;

// A search from the relaxation follows after this work, or this times that of the last search.
constexpr double kWorkBeforeSearch = 4e9;
constexpr double kWorkPerSearchWork = 4;
constexpr double kWorkPerVainSearchWork = 16;
constexpr double kMostSearchEffort = 32;  // times that of the first, doubling each time

// From this work on, the branching is judged each time that its work has doubled. An outside solver
// takes over if the gap would last for so many more doublings, and the program is not too large.
constexpr double kFirstJudgedWork = 1.5e9;
constexpr Index kFewestJudgedVisits = 300;  // unless they take long
constexpr double kLongWork = 3e10;
constexpr double kMostDoublings = 8;
constexpr double kTiedGap = 1e-5;  // plans that tie, which an ascent is too rough to settle
constexpr double kMostPairsToHandOver = 1e5;
constexpr double kScaledCost = 1e5;  // makes an outside solver's absolute tolerances negligible
constexpr double kMostUnscaledCost = 1e9;
constexpr double kJustWithin = 0.999;       // of a gap, so that rounding cannot leave it unmet
constexpr double kOutsideRounding = 1e-10;  // of a cost

class SiteProof {
 public:
  SiteProof(Context& context, const Task& task, const SiteSet& set, const ProofRequest& request,
            Incumbent& incumbent)
      : context_(context),
        program_(context, task, set),
        request_(request),
        incumbent_(incumbent),
        tolerance_{request.max_gap.value_or(0), program_.whole_costs} {}

  Proof run() {
    std::optional<Pairs> pairs = program_.read_pairs(
        context_, program_.has_least || program_.is_cover() ? kMostProofPairs : kMostPairsAtOnce);
    if (pairs && program_.is_cover()) pairs = program_.without_dominated(context_, *pairs);
    next_search_ = context_.work() + kWorkBeforeSearch;  // a read that gave up has no fixed work
    std::optional<Node> root = pairs ? root_of(program_, *std::move(pairs)) : reduced_root();
    if (root) branch(*std::move(root));
    if (!searched_ && shares_.size() > 0 && !close_enough() && !context_.must_stop()) search();
    return proof_;
  }

 private:
  [[nodiscard]] bool close_enough() const {
    const double cost = incumbent_.cost();
    return cost < INFINITY &&
           proof_.bound >=
               Tolerance{request_.max_gap.value_or(RoundPlan{}.enough_gap), false}.cutoff(cost);
  }

  void raise_bound(double bound) {
    proof_.bound = std::max(proof_.bound, tolerance_.rounded(std::min(bound, least_dropped_)));
    incumbent_.report(proof_.bound);
  }

  Tree plant(Node root) {
    return {context_,
            program_,
            std::move(root),
            tolerance_.max_gap,
            incumbent_.cost(),
            [this](const Proposal& proposal) {
              incumbent_.offer(program_.plan_of(proposal));
              return incumbent_.cost();
            }};
  }

  double search() {
    const double effort = std::min(std::exp2(searched_++), kMostSearchEffort);
    return incumbent_.search_from(shares_.head(program_.sites), effort);
  }

  void advance(Tree& tree, bool may_branch) {
    tree.advance(may_branch);
    if (!tree.complete()) shares_ = tree.next().ascent.shares;
    if (request_.max_gap && !tree.complete() && context_.work() >= next_search_ &&
        !tree.root_is_rising()) {
      const double before = incumbent_.cost();
      const double work = search();
      next_search_ =
          context_.work() +
          std::max(
              kWorkBeforeSearch,
              (incumbent_.cost() < before ? kWorkPerSearchWork : kWorkPerVainSearchWork) * work);
      tree.set_cost(incumbent_.cost());
    }
    raise_bound(tree.bound());
  }

  /// The multipliers of the smooth bound, by client.
  Vector smooth_bound() {
    const PricedLeaving priced(context_, program_.task, incumbent_.solution());
    RoundPlan rounds;
    rounds.listener = [&](double bound) { raise_bound(bound - priced.refund); };
    const double cost = std::min(incumbent_.cost(), program_.dearest);
    rounds.enough_gap = std::max(rounds.enough_gap,
                                 kShareOfGap * tolerance_.max_gap * cost / (cost + priced.refund));
    Lagrangian loop(context_, cost + priced.refund, 0, rounds);
    const SiteBound found =
        bound_sites(context_, priced.task, program_.set, incumbent_.solution(), loop);
    shares_ = found.shares;
    return found.multipliers(program_.points);
  }

  /// The root for many pairs. At first an outlet stands for those beyond each client's horizon.
  std::optional<Node> reduced_root() {
    if (context_.must_stop()) return std::nullopt;
    const Vector u = smooth_bound();
    if (close_enough() || (!request_.max_gap && program_.terms.allocator() != Allocator::whole) ||
        context_.must_stop())
      return std::nullopt;
    const Vector horizons = (1 + kHorizonRise) * u.array() +
                            kHorizonRise / 2 * u.mean() *
                                ConstCoordinates(program_.weights.data(), u.size()).array() *
                                (static_cast<double>(u.size()) / program_.task.total_weight);
    std::optional<Pairs> near =
        program_.has_least
            ? std::nullopt
            : program_.read_pairs(
                  context_, kMostProofPairs,
                  [&](Id i, Id, double cost) { return cost < horizons[i]; }, &horizons);
    proof_.too_large = !near;
    if (!near) return std::nullopt;
    Tree tree = plant(root_of(program_, *std::move(near), u));
    const double end = context_.work() + kMostRootWork;
    while (tree.root_is_rising() && context_.work() < end && !context_.must_stop())
      advance(tree, false);
    if (tree.complete() || !request_.max_gap || context_.must_stop()) return std::nullopt;
    least_dropped_ = tree.least_dropped();
    return widened(tree.root(), tree.cutoff());
  }

  /// With the pairs that the outlet has stood for. A whole client pays its cost above its
  /// multiplier.
  std::optional<Node> widened(Node root, double cutoff) {
    const Pairs& near = *root.pairs;
    const double slack = program_.takes_whole(0) ? cutoff - root.last_bound : INFINITY;
    std::optional<Pairs> pairs =
        program_.read_pairs(context_, kMostProofPairs, [&](Id i, Id j, double cost) {
          const Index last = near.starts[i + 1] - 1;
          const bool beyond = near.sites[last] == program_.beyond();
          return root.states[j] != State::closed &&
                 (cost <= near.costs[last] ||
                  (beyond && cost - root.ascent.multipliers[i] < slack));
        });
    proof_.too_large = !pairs;
    if (!pairs) return std::nullopt;
    root.pairs = std::make_shared<const Pairs>(*std::move(pairs));
    root.idle_rounds = 0;
    return root;
  }

  void branch(Node root) {
    Tree tree = plant(std::move(root));
    const double start = context_.work();
    double branched = start;  // when the root had its bound
    bool may_hand_over = request_.outside != nullptr && request_.max_gap;
    while (!tree.complete() && !context_.must_stop()) {
      const double work = context_.work();
      if (tree.root_is_rising()) branched = work;
      if (!request_.max_gap && work > start + kLeastProofWork &&
          (close_enough() || branched > start + kMostRootWork ||
           work > branched + kBriefBranchingWork))
        break;
      if (may_hand_over && (request_.outside->at_once || stalls(tree, work - branched)) &&
          static_cast<double>(tree.root().pairs->size()) <= kMostPairsToHandOver) {
        may_hand_over = false;
        hand_over(tree);
        if (close_enough()) break;
      }
      advance(tree, true);
    }
  }

  bool stalls(const Tree& tree, double work) {
    if (work < next_judged_ || (tree.visits() < kFewestJudgedVisits && work < kLongWork))
      return false;
    next_judged_ = 2 * work;
    const double before = std::exchange(judged_gap_, tree.gap());
    return judged_gap_ > kMostDoublings * (before - judged_gap_) ||
           judged_gap_ < kTiedGap * tree.cutoff();
  }

  void hand_over(Tree& tree) {
    const double cost = std::min(incumbent_.cost(), tree.cutoff() / (1 - tolerance_.max_gap) + 1);
    const double size = std::max(tree.bound(), cost < program_.dearest ? cost : kLeastMu);
    const double scale = program_.whole_costs && size < kMostUnscaledCost ? 1 : kScaledCost / size;
    const bool starts = incumbent_.is_plan() && !program_.is_cover();  // whose pairs have changed
    Formulation formulation(program_, tree.root(), starts ? &incumbent_.solution() : nullptr,
                            scale);
    IntegerProgram& integer = formulation.integer_program;
    integer.cutoff = starts ? INFINITY : scale * tree.cutoff();
    integer.relative_gap = tolerance_.max_gap * kJustWithin;
    integer.absolute_gap = scale * (program_.whole_costs ? kJustWithin : kOutsideRounding * size);
    integer.seconds = context_.deadline() - context_.control().elapsed();
    const double most = tree.least_dropped();
    const auto true_bound = [&](double bound) {
      return bound > 0 ? std::min(most, bound / scale - kOutsideRounding * size) : 0;
    };
    const IntegerAnswer answer = request_.outside->solve(integer, [&](double bound) {
      context_.control().checkpoint();
      incumbent_.report(std::max(proof_.bound, true_bound(bound)));
      return context_.must_stop();
    });
    if (!answer.solution.empty()) {
      const Proposal proposal = formulation.proposal_of(answer.solution, context_.workspace());
      if (proposal.cost < INFINITY) incumbent_.offer(program_.plan_of(proposal));
    }
    tree.set_cost(incumbent_.cost());
    raise_bound(true_bound(answer.bound));
  }

  Context& context_;
  Program program_;
  const ProofRequest& request_;
  Incumbent& incumbent_;
  Tolerance tolerance_;
  Proof proof_;
  double least_dropped_ = INFINITY;  // by the fixing before the tree
  Vector shares_;
  double next_judged_ = kFirstJudgedWork;
  double judged_gap_ = INFINITY;
  int searched_ = 0;
  double next_search_ = 0;
};

}  // namespace
}  // namespace mwcore::detail::branching

namespace mwcore::detail {

Proof prove_on_sites(Context& context, const Task& task, const SiteSet& set,
                     const ProofRequest& request, Incumbent& incumbent) {
  return branching::SiteProof(context, task, set, request, incumbent).run();
}

}  // namespace mwcore::detail
