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

BlockPreconditioner::BlockPreconditioner(const MatrixFreeJacobian &jacobian,
                                         DiagonalBlock::Purpose purpose)
    : purpose(purpose), jacobian(jacobian) {
  const PluginSet &plugins = *jacobian.system->plugins;
  const std::vector<Space> &spaces = jacobian.discretization.spaces;
  for (unsigned turn = 0; turn < 4; ++turn)
    for (unsigned f = 0; f < spaces.size(); ++f)
      if (jacobian.active[f] != 0 && spaces[f].n_components > 0 &&
          turn_of(plugins, spaces[f], f) == turn) {
        Stage &stage = stages.emplace_back();
        stage.block = std::make_unique<DiagonalBlock>(jacobian, f, purpose, scratch);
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

void BlockPreconditioner::apply(const Values &b, Values &x, const FieldSet &fields) const {
  FieldSet done(fields.size());
  for (const Stage &stage : stages) {
    const DiagonalBlock &block = *stage.block;
    if (fields[block.field] == 0)
      continue;
    const std::size_t first = block.space.first_owned;
    stage.right_side.assign(b.data() + first, b.data() + first + block.size);
    bool is_coupled = false;
    for (unsigned f = 0; f < done.size(); ++f)
      is_coupled |= done[f] != 0 && jacobian.couplings.within[block.field][f];
    if (is_coupled) {
      jacobian.multiply(x, scratch.y, block.alone, done);
      for (std::size_t i = 0; i < block.size; ++i)
        stage.right_side[i] -= scratch.y[first + i];
    }
    stage.inverse(stage.right_side, stage.solution);
    std::copy(stage.solution.begin(), stage.solution.end(), x.data() + first);
    done[block.field] = 1;
  }
}

} // namespace convecta::internal
