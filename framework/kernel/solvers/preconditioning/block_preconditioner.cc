#include "solvers/preconditioning/block_preconditioner.h"

#include "plugins/registry.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

unsigned turn_of(const PluginSet &plugins, const Space &space, unsigned field) {
  if (space.options.is_multiplier || space.is_global)
    return space.is_global ? 1 : 0;
  return plugins.fields[field].kind == FieldKind::vector ? 3 : 2;
}

Preconditioner::Inverse prepare(const PluginSet &plugins, const DiagonalBlock &block) {
  for (const Instance<Preconditioner> &chosen : plugins.preconditioners)
    if (plugins.find_field(chosen.name) == block.field)
      try {
        return chosen.plugin->prepare(block);
      } catch (const std::invalid_argument &error) {
        throw InputError(chosen.requests.origin, error.what());
      }

  const std::string name = create_with_defaults<DefaultPreconditioner>("automatic")->choose(block);
  const FieldInfo &field = plugins.fields[block.field];
  const std::string choice =
      "The default preconditioner of " + in_quotes(field.name) + " is " + in_quotes(name) + ". ";
  if (find_plugin(Preconditioner::kind, name) == nullptr)
    throw InputError(field.origin, choice + "There is none of that name.");
  try {
    return create_with_defaults<Preconditioner>(name)->prepare(block);
  } catch (const std::invalid_argument &error) {
    throw InputError(field.origin, choice + error.what());
  }
}

} // namespace

void BlockPreconditioner::update(std::vector<Group> &groups, const MatrixFreeJacobian &jacobian,
                                 const JacobianSizes &sizes, const CoupledPreconditioner &method) {
  const std::vector<FieldSet> wanted = coupled_groups(jacobian);
  std::vector<Group> kept(wanted.size());
  for (Group &group : std::exchange(groups, {}))
    if (const auto place = std::find(wanted.begin(), wanted.end(), group.block->members);
        place != wanted.end() && group.block->still_fits())
      kept[place - wanted.begin()] = std::move(group);
  groups = std::move(kept);
  for (std::size_t k = 0; k < groups.size(); ++k) {
    Group &group = groups[k];
    if (!group.block)
      group.block = std::make_unique<FieldGroup>(jacobian, wanted[k]);
    group.block->follow(sizes);
    if (!group.inverse)
      group.inverse = method.prepare(*group.block);
    group.inverse->update();
  }
}

BlockPreconditioner::BlockPreconditioner(const MatrixFreeJacobian &jacobian,
                                         DiagonalBlock::Purpose purpose,
                                         const std::vector<Group> &groups, bool may_vary)
    : purpose(purpose), jacobian(jacobian), groups(groups) {
  const auto is_alone = [&](unsigned f) {
    return std::none_of(groups.begin(), groups.end(),
                        [&](const Group &group) { return group.block->members[f] != 0; });
  };
  const PluginSet &plugins = *jacobian.system->plugins;
  const std::vector<Space> &spaces = jacobian.discretization.spaces;
  for (unsigned turn = 0; turn < 4; ++turn)
    for (unsigned f = 0; f < spaces.size(); ++f)
      if (jacobian.active[f] != 0 && spaces[f].n_components > 0 && is_alone(f) &&
          turn_of(plugins, spaces[f], f) == turn) {
        Stage &stage = stages.emplace_back();
        stage.block = std::make_unique<DiagonalBlock>(jacobian, f, purpose, scratch);
        stage.block->may_vary = may_vary;
        stage.solution.resize(spaces[f].n_owned);
        if (!spaces[f].is_global)
          stage.inverse = prepare(plugins, *stage.block);
      }
  for (Stage &stage : stages)
    if (stage.block->space.is_global)
      stage.inverse = invert_global_unknown(*stage.block);
}

/// Its Schur complement is one number.
Preconditioner::Inverse BlockPreconditioner::invert_global_unknown(const DiagonalBlock &block) {
  FieldSet others(block.alone.size());
  for (const Stage &stage : stages)
    others[stage.block->field] = stage.block->is_multiplier || stage.block->space.is_global ? 0 : 1;
  for (const Group &group : groups)
    std::transform(others.begin(), others.end(), group.block->members.begin(), others.begin(),
                   std::bit_or());
  Values unit(scratch.x.size(), 1), column, response(unit.size()), answer;
  jacobian.multiply(unit, column, jacobian.active, block.alone);
  apply(column, response, others);
  jacobian.multiply(response, answer, block.alone, others);
  const std::size_t i = block.space.first_owned;
  const double complement = ranks::sum(block.size > 0 ? column[i] - answer[i] : 0);
  return [complement](const Numbers &right_side, Numbers &solution) {
    for (std::size_t k = 0; k < solution.size(); ++k)
      solution[k] = complement != 0 ? right_side[k] / complement : 0;
  };
}

bool BlockPreconditioner::find_known_terms(Values &x, const FieldSet &rows,
                                           const FieldSet &done) const {
  bool is_coupled = false;
  for (unsigned f = 0; f < rows.size(); ++f)
    for (unsigned g = 0; rows[f] != 0 && g < done.size(); ++g)
      is_coupled |= done[g] != 0 && jacobian.couplings.within[f][g];
  if (is_coupled)
    jacobian.multiply(x, scratch.y, rows, done);
  return is_coupled;
}

void BlockPreconditioner::apply_group(const Group &group, const Values &b, Values &x,
                                      FieldSet &done) const {
  const FieldSet &members = group.block->members;
  const std::vector<char> &is_free = group.block->fine.is_free;
  const auto for_each_unknown = [&](const auto &visit) {
    for (unsigned f = 0; f < members.size(); ++f)
      if (const Space &space = jacobian.discretization.spaces[f]; members[f] != 0)
        for (std::size_t i = space.first_owned; i < space.first_owned + space.n_owned; ++i)
          visit(i);
  };
  const bool is_coupled = find_known_terms(x, members, done);
  group_side.assign(x.size(), 0);
  group_solution.assign(x.size(), 0);
  for_each_unknown([&](std::size_t i) {
    group_side[i] = is_free[i] == 0 ? 0 : is_coupled ? b[i] - scratch.y[i] : b[i];
  });
  group.inverse->apply(group_side, group_solution);
  for_each_unknown([&](std::size_t i) { x[i] = group_solution[i]; });
  std::transform(done.begin(), done.end(), members.begin(), done.begin(), std::bit_or());
}

void BlockPreconditioner::apply(const Values &b, Values &x, const FieldSet &fields) const {
  FieldSet done(fields.size());
  for (const Group &group : groups)
    if (const FieldSet &members = group.block->members;
        fields[std::find(members.begin(), members.end(), 1) - members.begin()] != 0)
      apply_group(group, b, x, done);
  for (const Stage &stage : stages) {
    const DiagonalBlock &block = *stage.block;
    if (fields[block.field] == 0)
      continue;
    const std::size_t first = block.space.first_owned;
    stage.right_side.assign(b.data() + first, b.data() + first + block.size);
    if (find_known_terms(x, block.alone, done))
      for (std::size_t i = 0; i < block.size; ++i)
        stage.right_side[i] -= scratch.y[first + i];
    stage.inverse(stage.right_side, stage.solution);
    std::copy(stage.solution.begin(), stage.solution.end(), x.data() + first);
    done[block.field] = 1;
  }
}

} // namespace convecta::internal
