#include "clusters/trial.hpp"

#include "geometry/median.hpp"

namespace mwcore::detail {
namespace {

constexpr int kMostSweeps = 60;
constexpr double kHope = 4;     // later sweeps together seldom gain more than this times the last
constexpr double kWake = 1e-2;  // a gain, as a share of the scale, that concerns the neighbours
constexpr double kSettled = 1e-4;    // and one that is not worth another step
constexpr double kMostVisits = 400;  // to a cluster of mean size, as a measure of work

}  // namespace

bool Trial::run(const Partition& partition, const Move& move, double scale, Workspace& workspace) {
  partition_ = &partition;
  move_ = &move;
  workspace_ = &workspace;
  scale_ = scale;
  // Where clusters overlap, a change spreads through them all. It is followed only so far.
  const std::int64_t first_work = workspace.work();
  const Index points = partition.rows().count / partition.size() + 50;
  const auto most_work =
      static_cast<std::int64_t>(kMostVisits * partition.context().cost_of(points, 8));
  start(move);
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    const double before = rise_;
    for (Index i = 0, count = used_; i < count; ++i) {
      if (entries_[i]->to_step || entries_[i]->to_check) visit(*entries_[i]);
    }
    const double gain = before - rise_;
    if (sweep == 0) continue;
    if (rise_ - kHope * gain > move.allowance) return false;
    if (gain <= kSettled * scale || workspace.work() - first_work > most_work) break;
  }
  return rise_ < move.allowance && !leaves_one_idle();
}

void Trial::export_changes(std::vector<Change>& changes) const {
  changes.clear();
  for (Index i = 0; i < used_; ++i) {
    if (entries_[i]->copied) changes.push_back(static_cast<const Change&>(*entries_[i]));
  }
}

void Trial::start(const Move& move) {
  for (Index i = 0; i < used_; ++i) entry_of_[entries_[i]->id] = nullptr;
  used_ = 0;
  rise_ = 0;
  opened_ = partition_->size();
  entry_of_.resize(opened_ + 1);
  if (move.host != kNone) {
    const auto expose = [this](Id id) {
      Entry& entry = look_at(id);
      entry.by_opened = true;
      entry.to_check = true;
    };
    expose(move.host);
    for (const Id neighbour : partition_->clusters[move.host].neighbours) expose(neighbour);
    Entry& entry = look_at(opened_);
    entry.center = move.site;
    entry.members.clear();
    entry.cost = 0;
    entry.copied = true;
  }
  if (move.closed != kNone) dissolve(move.closed);
}

void Trial::dissolve(Id closed) {
  Entry& entry = copy(look_at(closed));
  Rivals heirs;
  for (const Id neighbour : partition_->clusters[closed].neighbours) {
    heirs.push(neighbour);
    look_at(neighbour).by_closed = true;
  }
  if (move_->host != kNone) heirs.push(opened_);
  Cloud cloud(partition_->rows(), all_of(entry.members), *workspace_);
  std::array<const double*, kMostRivals> centers;
  for (int l = 0; l < heirs.count; ++l) centers[l] = center_of(heirs.ids[l]);
  leaving_.clear();
  cloud.each([&](const Block& block, Index first) {
    const Nearest nearest = workspace_->nearest(block.count);
    partition_->metric().nearest(block, {centers.data(), heirs.count}, nearest, *workspace_);
    list_leavers(cloud, block, first, nearest, kNone, heirs.begin(), leaving_);
  });
  hand_over(entry, 0);
  entry.to_step = false;
  entry.to_check = false;
}

/// Steps the center if it needs that, and lets the points choose again.
void Trial::visit(Entry& entry) {
  const Metric& metric = partition_->metric();
  const std::vector<Id>& members =
      entry.copied ? entry.members : partition_->clusters[entry.id].members;
  const bool steps = entry.to_step && entry.id >= partition_->fixed();
  entry.to_step = false;
  entry.to_check = false;
  if (members.empty()) return;
  Cloud cloud(partition_->rows(), all_of(members), *workspace_);
  const double tolerance = std::clamp(1e-2 * scale_ / entry.cost, 1e-6, 1e-2);
  const bool solved = !steps || improve_center(metric, cloud, entry.center.data(), tolerance);

  const Rivals rivals = rivals_of(entry);
  std::array<const double*, kMostRivals> centers;
  for (int l = 0; l < rivals.count; ++l) centers[l] = center_of(rivals.ids[l]);
  const double cost =
      find_leavers(metric, cloud, {centers.data(), rivals.count}, rivals.begin(), leaving_);
  workspace_->spend(150);
  if (!steps && leaving_.empty()) return;

  const double before = rise_;
  hand_over(copy(entry), cost);
  const double gain = before - rise_;
  if (!solved && gain > kSettled * scale_) entry.to_step = true;
  if (!steps || gain <= kWake * scale_) return;
  for (int l = 1; l < rivals.count; ++l) look_at(rivals.ids[l]).to_check = true;
}

/// Moves the points in leaving_, and gives the entry the cost of those that stay.
void Trial::hand_over(Entry& entry, double cost) {
  rise_ += cost - entry.cost;
  entry.cost = cost;
  if (leaving_.empty()) return;
  remove_leavers(entry.members, leaving_);
  entry.churn += size_of(leaving_);
  entry.to_step = true;
  for (const Transfer& transfer : leaving_) {
    Entry& to = copy(look_at(transfer.to));
    to.members.push_back(transfer.point);
    to.cost += transfer.cost;
    to.to_step = true;
    ++to.churn;
    rise_ += transfer.cost;
  }
  workspace_->spend(30 * static_cast<double>(leaving_.size()));
}

/// The entry itself, then the centers that its points might prefer.
Trial::Rivals Trial::rivals_of(const Entry& entry) const {
  const Id closed = move_->closed;
  const Id listed = entry.id == opened_ ? move_->host : entry.id;
  Rivals rivals;
  rivals.push(entry.id);
  if (listed != entry.id && listed != closed) rivals.push(listed);
  for (const Id neighbour : partition_->clusters[listed].neighbours) {
    if (neighbour != closed) rivals.push(neighbour);
  }
  if (entry.by_opened) rivals.push(opened_);
  if (entry.by_closed) {
    for (const Id neighbour : partition_->clusters[closed].neighbours) rivals.push_new(neighbour);
  }
  return rivals;
}

bool Trial::leaves_one_idle() const {
  return std::any_of(entries_.begin(), entries_.begin() + used_, [this](const auto& entry) {
    const bool open = entry->id != move_->closed && entry->id >= partition_->fixed();
    return open && entry->copied && entry->members.empty();
  });
}

const double* Trial::center_of(Id id) const {
  const Entry* entry = entry_of_[id];
  return entry != nullptr && entry->copied ? entry->center.data() : partition_->center(id);
}

Trial::Entry& Trial::look_at(Id id) {
  if (entry_of_[id] != nullptr) return *entry_of_[id];
  if (used_ == size_of(entries_)) entries_.push_back(std::make_unique<Entry>());
  Entry& entry = *entries_[used_++];
  entry.id = id;
  entry.churn = 0;
  entry.copied = entry.to_step = entry.to_check = entry.by_opened = entry.by_closed = false;
  entry_of_[id] = &entry;
  return entry;
}

Trial::Entry& Trial::copy(Entry& entry) {
  if (entry.copied) return entry;
  const double* center = partition_->center(entry.id);
  entry.center.assign(center, center + partition_->rows().n);
  entry.members = partition_->clusters[entry.id].members;
  entry.cost = partition_->clusters[entry.id].cost;
  entry.copied = true;
  return entry;
}

}  // namespace mwcore::detail
