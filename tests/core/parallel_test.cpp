#include "support/common.hpp"

#include <atomic>
#include <stdexcept>

namespace testing {

TEST_CASE("A team runs each chunk of each loop once, and goes on after one that throws") {
  const int threads = GENERATE(1, 2, 5);
  std::vector<int> visits(100);
  std::atomic<bool> has_stranger = false;
  ek::detail::with_team(threads, [&] {
    for (Index count = 0; count <= 100; ++count) {
      ek::detail::parallel_for(count, 3, threads, [&](ek::detail::Range range, std::size_t worker) {
        has_stranger = has_stranger || std::cmp_greater_equal(worker, threads);
        for (Index k = range.begin; k < range.end; ++k) {
          ++visits[static_cast<std::size_t>(k)];
        }
      });
      const auto fail = [&](ek::detail::Range range) {
        if (range.begin == count) {
          throw std::domain_error("enough");
        }
      };
      CHECK_THROWS_AS(ek::detail::parallel_for(101, 1, threads, fail), std::domain_error);
    }
  });
  CHECK_FALSE(has_stranger);
  for (int expected = 100; const int count : visits) {
    CHECK(count == expected--);
  }
}

TEST_CASE("A loop inside a loop visits every pair") {
  std::atomic<Index> sum = 0;
  ek::detail::parallel_for(20, 1, 2, [&](ek::detail::Range outer) {
    ek::detail::parallel_for(30, 1, 2,
                             [&](ek::detail::Range inner) { sum += outer.begin * inner.begin; });
  });
  CHECK(sum == (19 * 20 / 2) * (29 * 30 / 2));
}

}  // namespace testing
