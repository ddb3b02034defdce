#pragma once

#include <eikonal/core/error.hpp>
#include <eikonal/core/types.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace eikonal {

/// A function on the nodes of a domain: one number for all, or one value a node.
template <Real Scalar>
class Field {
 public:
  /// @param value The value at every node.
  template <class Number>
    requires std::is_arithmetic_v<Number>
  Field(Number value) : values_(Vector<Scalar>::Constant(1, static_cast<Scalar>(value))) {}

  /// @param values One value a node, taken over without a copy.
  Field(Vector<Scalar>&& values) : values_(std::move(values)), stride_(1) {}

  /// @param values One value a node, which are copied.
  template <Real Number>
  Field(const std::vector<Number>& values)
      : Field(Vector<Number>::Map(values.data(), std::ssize(values))) {}

  /// @param values A row or a column to copy. Any other shape throws `InvalidArgument`.
  template <RealMatrix Values>
  Field(const Values& values) : stride_(1) {
    if (values.rows() > 1 && values.cols() > 1) {
      detail::refuse("a field is a ", values.rows(), " x ", values.cols(),
                     " matrix; it must be a vector, such as matrix.reshaped<Eigen::RowMajor>()");
    }
    values_ = values.template cast<Scalar>().matrix().reshaped();
  }

  /// @param other A field in the other precision, which is copied.
  template <Real Other>
    requires(!std::same_as<Other, Scalar>)
  Field(const Field<Other>& other)
      : values_(other.values().template cast<Scalar>()), stride_(other.is_constant() ? 0 : 1) {}

  /// The value at a node.
  /// @param node Its number, which is not checked.
  Scalar operator[](Index node) const { return values_[node * stride_]; }

  /// Whether it was made from one number, and so fits a domain of any size.
  [[nodiscard]] bool is_constant() const { return stride_ == 0; }

  /// What is stored: a single value if the field is constant.
  [[nodiscard]] const Vector<Scalar>& values() const { return values_; }

 private:
  Vector<Scalar> values_;
  Index stride_ = 0;
};

namespace detail {

/// The largest size of a finite value, or 0.
template <Real Scalar>
double largest_finite(const Vector<Scalar>& values) {
  double largest = 0;
  for (const Scalar value : values) {
    largest = std::isfinite(value) ? std::max<double>(largest, std::abs(value)) : largest;
  }
  return largest;
}

/// Refuses a field of the wrong size, or with a value for which `allowed` is false.
template <Real Scalar, class Predicate>
void require_field(std::string_view name, const Field<Scalar>& field, FieldSites sites,
                   const Predicate& allowed, std::string_view rule) {
  const Vector<Scalar>& values = field.values();
  if (!field.is_constant()) {
    require_size(name, values.size(), sites);
  }
  for (Index i = 0; i < values.size(); ++i) {
    if (!allowed(values[i])) {
      const std::string index = field.is_constant() ? "" : concat("[", i, "]");
      refuse(name, index, " is ", values[i], "; it must be ", rule);
    }
  }
}

template <Real Scalar>
void require_finite(std::string_view name, const Field<Scalar>& field, Index nodes) {
  require_field(name, field, nodes, [](Scalar value) { return std::isfinite(value); }, "finite");
}

}  // namespace detail

}  // namespace eikonal
