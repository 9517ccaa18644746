// The derivatives of one result J by all constants c, from one adjoint solution z:
//   dJ/dc = d/dc (J - z . F),  with the free unknowns held.
// That last derivative costs two residuals, and no solve.
#include "differences.h"

#include <convecta/advanced/analysis.h>
#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::analyses {
namespace {

struct Derivative {
  std::string constant;
  double value;
  double derivative; ///< NaN if the constant cannot be varied, as a number of cells cannot.
};

class Sensitivities : public Analysis {
public:
  explicit Sensitivities(Parameters &in)
      : result(in.text("Result", "The one whose derivatives by all constants are wanted.")) {}

  void check(SteadyProblem &problem) override { result = problem.result_name(result, "Result"); }

  void conclude(SteadyProblem &problem) override {
    std::vector<Derivative> derivatives;
    problem.timed("sensitivities", [&] { derivatives = differentiate(problem); });

    std::vector<std::vector<std::string>> rows;
    std::string csv = "constant,value,derivative\n";
    for (const auto &[constant, value, derivative] : derivatives) {
      rows.push_back({constant, formatted("%.9g", value),
                      std::isnan(derivative) ? "cannot be varied" : formatted("%.9g", derivative)});
      csv += csv_text(constant) + "," + csv_line({value, derivative});
    }
    if (derivatives.empty())
      return;
    problem.report_table("Derivatives of " + result, {"constant", "value", "derivative"}, rows);
    ranks::on_first([&] {
      write_text_file(problem.output_folder() / "sensitivities.csv",
                      [&](std::ostream &out) { out << csv; });
    });
  }

private:
  std::vector<Derivative> differentiate(SteadyProblem &problem) const {
    const Unknowns gradient = problem.equations().result_gradient(result, problem.solution());
    const std::unique_ptr<JacobianFactors> factors = problem.new_factors();
    if (!factors->renew(problem.equations(), problem.solution()))
      throw RunError("The Jacobian for the sensitivities is singular.");
    const Unknowns z = factors->adjoint(gradient);

    const auto lagrangian = [&](const std::string &name, double changed) {
      const std::unique_ptr<Equations> varied = problem.equations_with(name, changed);
      const Unknowns x = varied->adopt(problem.solution());
      return varied->result(result, x) - problem.dot(z, varied->residual(x));
    };
    problem.log("\nDerivatives of " + result);
    std::vector<Derivative> derivatives;
    for (const std::string &name : problem.constant_names()) {
      Derivative &found = derivatives.emplace_back(Derivative{name, problem.constant(name), NAN});
      try {
        const double h = difference_step(found.value);
        found.derivative =
            (lagrangian(name, found.value + h) - lagrangian(name, found.value - h)) / (2 * h);
        problem.log(formatted("  %-22s %18.10g", name.c_str(), found.derivative));
      } catch (const InputError &error) {
        problem.log(formatted("  %-22s cannot be varied: ", name.c_str()) + error.what());
      }
    }
    return derivatives;
  }

  std::string result;
};

CONVECTA_PLUGIN(Sensitivities, "sensitivities", "The derivatives of one result by all constants.");

} // namespace
} // namespace convecta::analyses
