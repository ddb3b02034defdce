#include "support/common.hpp"
#include "support/meshes.hpp"
#include "support/surfaces.hpp"

#include <stdexcept>
#include <thread>
#include <type_traits>

namespace testing {
namespace {

/// `work(progress)` tells of a rising count, in no step over a third, and of the end just once.
template <class Work>
void check_progress(const Work& work) {
  std::vector<double> shares{0};
  bool is_on_caller = true;
  work([&, caller = std::this_thread::get_id()](Index done, Index total) {
    is_on_caller = is_on_caller && std::this_thread::get_id() == caller;
    shares.push_back(static_cast<double>(done) / static_cast<double>(total));
  });
  CAPTURE(shares);
  CHECK(is_on_caller);
  CHECK(shares.back() == 1);
  CHECK(std::ranges::adjacent_find(
            shares, [](double a, double b) { return b <= a || b > a + 0.34; }) == shares.end());
  CHECK_THROWS_AS(work([](Index, Index) { throw std::domain_error("enough"); }), std::domain_error);
}

}  // namespace

// A callback that throws as it is copied must not end the program.
static_assert(!std::is_nothrow_copy_assignable_v<decltype(ek::StationaryOptions::progress)>);
static_assert(std::is_nothrow_move_assignable_v<ek::StationaryOptions>);

TEST_CASE("A build tells how far it is") {
  Random random(1);
  const MatrixXd points = sphere_points(random, 8000);
  const MatrixXd line = VectorXd::LinSpaced(8000, 0, 1);
  check_progress([&](const ek::Progress& told) {
    ek::knn_graph(points, 8, {.threads = 1, .progress = told});
  });
  check_progress([&](const ek::Progress& told) {
    ek::surface_graph(points, {.threads = 1, .progress = told});
  });
  for (const MatrixXd& each : {points, line}) {
    check_progress([&](const ek::Progress& told) {
      ek::geodesic_graph(each, {.threads = 1, .progress = told});
    });
  }
}

TEST_CASE("A stationary solve tells how far it is") {
  const auto check = [](const auto& domain, const ek::Problem<double>& problem) {
    check_progress([&](const ek::Progress& told) {
      ek::solve_stationary(domain, problem, {.order = ek::Order::high, .progress = told});
    });
  };
  const Mesh mesh = flat_square(60, 0.2);
  const ek::Graph<double> graph = ek::knn_graph(mesh.points, 12);
  check(graph, {.boundary = {0}});
  check(ek::mesh_graph(mesh.points, mesh.faces), {.boundary = {0}});
  check(ek::Grid<double>{.shape = {500, 500}}, {.boundary = {0}});
  check(ek::Grid<double>{.shape = {60, 60}}, {.boundary = {0}, .drift = numbers({0.3, 0.1})});
  check_progress([&](const ek::Progress& told) {
    ek::distance_table(graph, {.boundary = {0, 1, 2, 3}}, {.threads = 1, .progress = told});
  });
}

}  // namespace testing
