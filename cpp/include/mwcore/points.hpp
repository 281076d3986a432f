#pragma once

#include <Eigen/Core>
#include <type_traits>

namespace mwcore {

using Eigen::Index;
using Vector = Eigen::VectorXd;
using Labels = Eigen::VectorXi;
/// One point or center in each row.
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A view of m points with n coordinates, one in each row. It copies nothing, so the numbers
/// must outlive it. They may be float or double, in any storage order.
class Points {
 public:
  Points() = default;

  /// Strides count elements.
  template <class Scalar>
  Points(const Scalar* data, Index rows, Index cols, Index row_stride, Index col_stride = 1)
      : data_(data),
        is_float_(std::is_same_v<Scalar, float>),
        rows_(rows),
        cols_(cols),
        row_stride_(row_stride),
        col_stride_(col_stride) {
    static_assert(std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double>,
                  "points must be float or double");
  }

  /// From a matrix, a Map or a block of either.
  template <class Derived>
  Points(const Eigen::DenseBase<Derived>& matrix)
      : Points(matrix.derived().data(), matrix.rows(), matrix.cols(), matrix.derived().rowStride(),
               matrix.derived().colStride()) {}

  /// A temporary matrix would be gone before the view is used.
  template <class Derived>
  Points(const Eigen::PlainObjectBase<Derived>&&) = delete;

  [[nodiscard]] const void* data() const { return data_; }
  [[nodiscard]] bool is_float() const { return is_float_; }
  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  [[nodiscard]] Index row_stride() const { return row_stride_; }
  [[nodiscard]] Index col_stride() const { return col_stride_; }

 private:
  const void* data_ = nullptr;
  bool is_float_ = false;
  Index rows_ = 0;
  Index cols_ = 0;
  Index row_stride_ = 0;
  Index col_stride_ = 1;
};

}  // namespace mwcore
