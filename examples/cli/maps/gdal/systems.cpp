// Coordinate systems, by GDAL's OGRSpatialReference.

#include "cli/maps/gdal/library.hpp"

namespace cli::gdal {
namespace {

CoordinateSystem::Conversion conversion(const Reference& from, const Reference& to) {
  const auto transformation = owned(GDAL(OCTNewCoordinateTransformation)(from.get(), to.get()),
                                    GDAL(OCTDestroyCoordinateTransformation));
  if (!transformation) {
    return {};
  }
  return [transformation](const ek::Matrix<double>& pairs) -> ek::Matrix<double> {
    Eigen::MatrixXd columns = pairs;
    Eigen::ArrayXi has_image = Eigen::ArrayXi::Zero(pairs.rows());
    GDAL(OCTTransformEx)(transformation.get(), static_cast<int>(pairs.rows()), columns.data(),
                         columns.data() + pairs.rows(), nullptr, has_image.data());
    return (has_image != 0).replicate(1, 2).select(columns, NAN);
  };
}

void add_projection(const Reference& reference, CoordinateSystem& system) {
  const Reference globe = owned(GDAL(OSRCloneGeogCS)(reference.get()), GDAL(OSRRelease));
  if (globe) {
    GDAL(OSRSetAxisMappingStrategy)(globe.get(), OAMS_TRADITIONAL_GIS_ORDER);
    const double unit = GDAL(OSRGetAngularUnits)(globe.get(), nullptr) / degree;
    if (auto down = conversion(reference, globe), up = conversion(globe, reference); down && up) {
      system.to_degrees = [down, unit](const ek::Matrix<double>& pairs) -> ek::Matrix<double> {
        return down(pairs) * unit;
      };
      system.from_degrees = [up, unit](const ek::Matrix<double>& pairs) {
        return up(pairs / unit);
      };
      return;
    }
  }
  system.unknown_parts.emplace_back("its scale");
}

std::string wkt_of(const Reference& reference) {
  char* text = nullptr;
  const std::array<const char*, 2> newer{"FORMAT=WKT2_2018", nullptr};
  GDAL(OSRExportToWktEx)(reference.get(), &text, newer.data());
  return text_of(owned(text, GDAL(VSIFree)).get());
}

}  // namespace

bool is_available() {
  static const bool is_started = library() != nullptr && [] {
    GDAL(CPLSetErrorHandler)(GDAL(CPLQuietErrorHandler));
    GDAL(GDALAllRegister)();
    return true;
  }();
  return is_started;
}

// OSRSetFromUserInput gets only EPSG codes, since it would open a file or URL that a text names.
Reference reference_of(const std::string& text) {
  const Reference reference = owned(GDAL(OSRNewSpatialReference)(nullptr), GDAL(OSRRelease));
  std::string copy = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  OGRErr error = OGRERR_NONE;
  if (lower_case(copy).starts_with("epsg:") &&
      copy.find_first_not_of("0123456789+", 5) == std::string::npos) {
    error = GDAL(OSRSetFromUserInput)(reference.get(), copy.c_str());
  } else if (copy.starts_with("+proj=")) {
    error = GDAL(OSRImportFromProj4)(reference.get(), copy.c_str());
  } else if (char* start = copy.data(); GDAL(OSRImportFromWkt)(reference.get(), &start) != 0) {
    const auto lines = owned(GDAL(CSLTokenizeString2)(copy.c_str(), "\r\n", 0), GDAL(CSLDestroy));
    error = GDAL(OSRImportFromESRI)(reference.get(), lines.get());
  }
  GDAL(OSRSetAxisMappingStrategy)(reference.get(), OAMS_TRADITIONAL_GIS_ORDER);
  // GDAL turns ArcInfo lines that it does not understand into a local system, which is rejected.
  const bool is_made_up =
      GDAL(OSRIsLocal)(reference.get()) != 0 && copy.find_first_of("[(") == std::string::npos;
  return error == OGRERR_NONE && !is_made_up && !wkt_of(reference).empty() ? reference : nullptr;
}

CoordinateSystem in_unit(const CoordinateSystem& system, const Unit& unit) {
  const Reference reference = reference_of(system.wkt);
  require(reference && GDAL(OSRSetLinearUnitsAndUpdateParameters)(
                           reference.get(), unit.name.c_str(), unit.size) == OGRERR_NONE,
          "the projection");
  CoordinateSystem changed = cli::coordinate_system(wkt_of(reference));
  changed.height_unit = system.height_unit;
  return changed;
}

std::optional<CoordinateSystem> coordinate_system(const std::string& text) {
  const Reference reference = is_available() ? reference_of(text) : nullptr;
  if (!reference) {
    return std::nullopt;
  }
  OGRSpatialReferenceH handle = reference.get();
  const auto unit_of = [&](const char* part) {
    char* name = nullptr;
    const double size = GDAL(OSRGetTargetLinearUnits)(handle, part, &name);
    return Unit{text_of(name), size};
  };
  CoordinateSystem system;
  if (GDAL(OSRIsVertical)(handle) != 0) {
    system.height_unit = unit_of("VERT_CS");
  }
  // A map of results has no heights.
  if (GDAL(OSRIsCompound)(handle) != 0) {
    GDAL(OSRDemoteTo2D)(handle, nullptr);
  }
  if (char* name = nullptr; GDAL(OSRIsGeographic)(handle) != 0) {
    const double size = GDAL(OSRGetAngularUnits)(handle, &name) / degree;
    system.kind = CoordinateSystem::Kind::angles;
    system.unit = {text_of(name), size};
  } else {
    system.kind = CoordinateSystem::Kind::lengths;
    system.unit = unit_of(nullptr);
  }
  const double inverse_flattening = GDAL(OSRGetInvFlattening)(handle, nullptr);
  system.ellipsoid = {GDAL(OSRGetSemiMajor)(handle, nullptr),
                      inverse_flattening > 0 ? 1 / inverse_flattening : 0};
  if (GDAL(OSRIsProjected)(handle) != 0) {
    add_projection(reference, system);
  }
  system.name = text_of(GDAL(OSRGetName)(handle));
  system.wkt = wkt_of(reference);
  char* definition = nullptr;
  GDAL(OSRExportToProj4)(handle, &definition);
  system.definition = text_of(owned(definition, GDAL(VSIFree)).get());
  // GDAL would give a UTM zone in any unit the EPSG code of the same zone in meters.
  if (system.is_angular() || system.unit.size == 1) {
    GDAL(OSRAutoIdentifyEPSG)(handle);
  }
  if (const char* code = GDAL(OSRGetAuthorityCode)(handle, nullptr)) {
    system.code = concat(text_of(GDAL(OSRGetAuthorityName)(handle, nullptr)), ":", code);
  }
  return system;
}

}  // namespace cli::gdal
