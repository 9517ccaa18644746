#include "elimination_tree.h"

#include "mumps.h"

#include <metis.h>

#include <algorithm>
#include <csignal>
#include <numeric>
#include <utility>

namespace convecta::factorization {
namespace {

/// A front is merged with its parent while at most this share of their factors are needless zeros.
/// Larger fronts run faster, and save moving their borders.
constexpr double tolerated_zeros = 0.05;

/// Beyond this many operations for a block, METIS takes a small part of the time that it may save.
/// That is so in 3D.
constexpr double operations_worth_a_dissection = 2e6;

/// The inner blocks in the order of METIS's nested dissection; none if it fails.
std::vector<int> dissection_order(const BlockGraph &graph) {
  std::vector<idx_t> starts = {0}, neighbours, weights;
  for (int block = 0; block < graph.n_inner; ++block) {
    std::copy_if(graph.neighbours[block].begin(), graph.neighbours[block].end(),
                 std::back_inserter(neighbours), [&](int other) { return other < graph.n_inner; });
    starts.push_back(static_cast<idx_t>(neighbours.size()));
    weights.push_back(graph.weight(block));
  }
  idx_t n = graph.n_inner;
  std::vector<idx_t> order(n), places(n);
  if (neighbours.empty())
    return {};
  // METIS takes SIGTERM for its own errors while it runs. One from outside is handed on.
  struct sigaction own_handler = {};
  sigaction(SIGTERM, nullptr, &own_handler);
  const int status = METIS_NodeND(&n, starts.data(), neighbours.data(), weights.data(), nullptr,
                                  order.data(), places.data());
  sigaction(SIGTERM, &own_handler, nullptr);
  if (status == METIS_ERROR) {
    // It has jumped out of its handler, which may have left the signal blocked.
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(SIGTERM);
  }
  return status == METIS_OK ? std::vector<int>(order.begin(), order.end()) : std::vector<int>();
}

struct DraftFront {
  double n_entries() const { return n_own * (n_own + 2 * n_border); }

  std::vector<int> own, border, children;
  double n_own = 0, n_border = 0, n_zeros = 0;
};

/// Lets a front take over those children that fit in it.
void merge_children(DraftFront &front, std::vector<DraftFront> &drafts) {
  std::vector<int> children = std::exchange(front.children, {});
  std::sort(children.begin(), children.end(), [&](int a, int b) {
    return std::pair(drafts[a].n_border, a) > std::pair(drafts[b].n_border, b);
  });
  for (const int index : children) {
    DraftFront &child = drafts[index];
    const double n_own = child.n_own + front.n_own,
                 n_zeros = child.n_zeros + front.n_zeros +
                           2 * child.n_own * (front.n_own + front.n_border - child.n_border);
    if (n_zeros > tolerated_zeros * n_own * (n_own + 2 * front.n_border)) {
      front.children.push_back(index);
      continue;
    }
    child.own.insert(child.own.end(), front.own.begin(), front.own.end());
    front.own = std::move(child.own);
    front.children.insert(front.children.end(), child.children.begin(), child.children.end());
    front.n_own = n_own;
    front.n_zeros = n_zeros;
    child = {};
  }
}

/// A front for each place in the order, many of them merged away, and then the root. The border of
/// a front is its later neighbours and the borders of its children. Its parent is the first of
/// these.
std::vector<DraftFront> draft_fronts(const BlockGraph &graph, const std::vector<int> &order) {
  const int root = graph.n_inner;
  std::vector<int> place_of(graph.members.size(), root), last_seen_at(place_of.size(), -1);
  for (int place = 0; place < root; ++place)
    place_of[order[place]] = place;

  std::vector<DraftFront> drafts(root + 1);
  std::vector<int> border;
  for (int place = 0; place < root; ++place) {
    DraftFront &front = drafts[place];
    int parent = root, n_border = 0;
    const auto add = [&](int block) {
      if (place_of[block] <= place || std::exchange(last_seen_at[block], place) == place)
        return;
      border.push_back(block);
      n_border += graph.weight(block);
      parent = std::min(parent, place_of[block]);
    };
    border.clear();
    for (const int child : front.children)
      std::for_each(drafts[child].border.begin(), drafts[child].border.end(), add);
    std::for_each(graph.neighbours[order[place]].begin(), graph.neighbours[order[place]].end(),
                  add);
    front.own = {order[place]};
    front.border = border;
    front.n_own = graph.weight(order[place]);
    front.n_border = n_border;
    merge_children(front, drafts);
    drafts[parent].children.push_back(place);
  }
  drafts[root].border.resize(graph.members.size() - root);
  std::iota(drafts[root].border.begin(), drafts[root].border.end(), root);
  return drafts;
}

} // namespace

EliminationTree::EliminationTree(const BlockGraph &graph)
    : EliminationTree(graph, minimum_fill_order(graph)) {
  if (work.operations <= operations_worth_a_dissection * graph.n_inner)
    return;
  if (const std::vector<int> order = dissection_order(graph); !order.empty())
    if (EliminationTree other(graph, order); other.work.operations < work.operations)
      *this = std::move(other);
}

EliminationTree::EliminationTree(const BlockGraph &graph, const std::vector<int> &order) {
  std::vector<DraftFront> drafts = draft_fronts(graph, order);

  // Parents before their children, which is then reversed.
  std::vector<std::pair<int, unsigned>> waiting = {{graph.n_inner, 0}};
  while (!waiting.empty()) {
    const auto [index, depth] = waiting.back();
    waiting.pop_back();
    DraftFront &draft = drafts[index];
    for (const int child : draft.children)
      waiting.emplace_back(child, depth + 1);
    work.operations += operations_of_front(draft.n_own, draft.n_border);
    work.entries += draft.n_entries();
    fronts.push_back({std::move(draft.own), std::move(draft.border),
                      static_cast<unsigned>(draft.children.size()), depth});
  }
  std::reverse(fronts.begin(), fronts.end());

  // In one common order, long runs of a child's border are runs of its parent's rows too.
  std::vector<int> place_of(graph.members.size());
  std::iota(place_of.begin(), place_of.end(), 0);
  int place = 0;
  for (const Front &front : fronts)
    for (const int block : front.own)
      place_of[block] = place++;
  for (Front &front : fronts)
    std::sort(front.border.begin(), front.border.end(),
              [&](int a, int b) { return place_of[a] < place_of[b]; });
}

} // namespace convecta::factorization
