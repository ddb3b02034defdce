// The commands, with the flags that are their own.

#include "cli/shell.hpp"

#include <numbers>

namespace testing {
namespace {

/// An 8 × 4 PNG whose left half is black, and whose right half is white.
constexpr const char* photo_png =
    "iVBORw0KGgoAAAANSUhEUgAAAAgAAAAECAAAAACWpiEsAAAAFklEQVR42mNkYGBg+M/"
    "AwMDEAAWYDAAflQEHkibGYwAAAABJRU5ErkJggg==";
/// The same size, transparent but for a red first pixel and a blue last one.
constexpr const char* seeds_png =
    "iVBORw0KGgoAAAANSUhEUgAAAAgAAAAECAYAAACzzX7wAAAAEklEQVR42mP4z8Dwn2Egwf//AAWNA/"
    "2LH8hAAAAAAElFTkSuQmCC";
/// Likewise, but 4 × 8.
constexpr const char* tall_seeds_png =
    "iVBORw0KGgoAAAANSUhEUgAAAAQAAAAICAYAAADeM14FAAAAEklEQVR42mP4z8AARAMM/v8HAA2JA/01"
    "qrbHAAAAAElFTkSuQmCC";
constexpr const char* sideways_jpeg =
    "/9j/4AAQSkZJRgABAQAAAQABAAD/4QAiRXhpZgAATU0AKgAAAAgAAQESAAMAAAABAAYAAAAAAAD/2wBDAAEBAQEBAQ"
    "EBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/wAALCAAIAAQB"
    "AREA/8QAFAABAAAAAAAAAAAAAAAAAAAACf/EABoQAAEFAQAAAAAAAAAAAAAAAAgACRpXl9j/2gAIAQEAAD8APyas6b"
    "QYAZYRXVS//9k=";
constexpr const char* deep_png =
    "iVBORw0KGgoAAAANSUhEUgAAAAgAAAAEEAAAAADGNv1vAAAAEElEQVR4nGNgfsFAGWD+BAA91QHhHLB1eQAAAABJRU"
    "5ErkJggg==";

}  // namespace

TEST_CASE("The command describes itself and its input", "[cli]") {
  const Shell shell;
  CHECK(shell.run("eikonal --version").starts_with("eikonal 1."));
  CHECK(shell.run("eikonal --help").find("Examples:") != std::string::npos);
  CHECK(shell.run("eikonal travel-time --help").find("eikonal travel-time speed.npy") !=
        std::string::npos);
  CHECK(shell.run("eikonal info line.csv --json")
            .starts_with("{\n  \"nodes\": 5,\n  \"dimension\": 2,\n  \"columns\": [\"x\", "
                         "\"y\"],\n  \"min\": [0, 0],\n  \"max\": [4, 0],"));
  CHECK(shell.run("eikonal info --columns 2-3,id - --header <line.csv").find("max: [0, 2, 5]") !=
        std::string::npos);
  CHECK(shell.run("printf '1,5:2\\n3:4\\n' | eikonal info - --delimiter : --decimal , --no-header")
            .find("min: [1.5, 2]") != std::string::npos);
}

TEST_CASE("The command finds distances from sources given in any way", "[cli]") {
  const Shell shell;
  shell.write("nodes.txt", "0\n4\n");
  shell.write("places.csv", "x,y\n3.9,0\n");
  shell.write("start.txt", "5\n0\n0\n0\n0\n");
  CHECK(shell.run("eikonal distance --source 1 line.csv") ==
        "x,y,distance\n0,0,1\n1,0,0\n2,0,1\n3,0,2\n4,0,3\n");
  CHECK(shell.text("err") ==
        "5 points, 0 faces; columns: x, y\ngraph: curve, high order\nunreached: 0 of 5 nodes\n");
  CHECK(
      shell.values("eikonal distance line.csv --source-file nodes.txt --potential 2 --threads 1") ==
      Values{0, 2, 4, 2, 0});
  CHECK(shell.values("eikonal distance line.csv --source-at -0.2,0 --source-at-file places.csv") ==
        Values{0, 1, 2, 1, 0});
  CHECK(shell.values("eikonal distance line.csv --source 0 --potential cost --initial start.txt "
                     "--kernel tent --epsilon 2") == Values{5, 6, 8, 10, 12});
  CHECK(shell.values("eikonal --quiet distance line.csv --source 0 --graph surface --neighbors 2 "
                     "--max-distance 2") == Values{0, 1, 2, HUGE_VAL, HUGE_VAL});
  CHECK(shell.text("err").empty());

  // First order charges an edge at its end, and high order along it.
  CHECK(
      shell.values(
          "eikonal distance line.csv --source 0 --potential cost --neighbors 1 --order first")[2] ==
      3);
  CHECK(shell.values(
            "eikonal distance line.csv --source 0 --potential cost --graph knn --neighbors 1")[2] ==
        3);
  CHECK(shell.values(
            "eikonal distance line.csv --source 0 --potential cost --epsilon 1 --order high")[2] <
        2.7);
  shell.check_fails("eikonal distance -q line.csv --columns 0-3 --source 0 --order high", 2,
                    "more than 3 coordinates");

  shell.write("square.off", "OFF\n4 1 0\n0 0 0\n3 0 0\n3 4 0\n0 4 0\n4 0 1 2 3\n");
  shell.run(
      "eikonal distance square.off --source 1 -o d.ply --plot d.png && eikonal distance square.off "
      "--source 1 --output d.vtk");
  CHECK(eikonal::read_geometry(shell.path("d.ply"), {.values = {"value"}})
            .values.isApprox(Eigen::Vector4d(3, 0, 4, 5)));
  CHECK(shell.text("d.png").starts_with("\x89PNG"));
  CHECK(shell.text("d.vtk").find("SCALARS distance") != std::string::npos);
}

TEST_CASE("On a mesh the command is exact, from anywhere on a face", "[cli]") {
  const Shell shell;
  shell.write("square.obj", "v 0 0 0\nv 7 0 0\nv 7 8 0\nv 0 8 0\nf 1 2 3 4\n");
  const Values inside = shell.values("eikonal distance square.obj --source-at 3,4,0 --plot d.png");
  CHECK(Eigen::Vector4d(inside.data()).isApprox(Eigen::Vector4d(25, 32, 32, 25).cwiseSqrt()));
  CHECK(shell.values("eikonal distance square.obj --graph mesh --source-at 0,1,50")[1] == 7);
  CHECK(shell.text("err").find("source: point 0, 50") != std::string::npos);

  shell.write("wall.txt", "inf\n1\n1\n1\n");
  shell.check_fails("eikonal distance -q square.obj --source-at 1,1,0 --potential wall.txt", 2,
                    "inside an obstacle");

  shell.write("gap.obj",
              "v 0 0 0\nv 3 0 0\nv 0 4 0\nv 3 .01 0\nv 0 4.01 0\nv 3 4 0\nf 1 2 3\nf 4 6 5\n");
  CHECK(shell.values("eikonal distance gap.obj --source 0")[5] == HUGE_VAL);
  CHECK_THAT(shell.values("eikonal distance gap.obj --source 0 --weld 0.1")[5],
             WithinRel(5, 1e-12));
  shell.check_fails("eikonal distance -q line.csv --source 0 --weld 1", 2, "faces");
}

TEST_CASE("The command goes round an evenly sampled fold, and straight over thin triangles",
          "[cli]") {
  const Shell shell;
  // Two sheets 20 long and 4 apart, and the half circle between them.
  eikonal::Matrix<double> fold(47 * 12, 3);
  const double length = 40 + (2 * std::numbers::pi);
  for (int row = 0; row < 47; ++row) {
    const double along = length * row / 46;
    const double angle = std::clamp((along - 20) / 2, 0.0, std::numbers::pi);
    for (int y = 0; y < 12; ++y) {
      fold.row((12 * row) + y) << std::min({along, 20.0, length - along}) + (2 * std::sin(angle)),
          y, 2 - (2 * std::cos(angle));
    }
  }
  eikonal::write_npy(shell.path("fold.npy"), fold);
  CHECK_THAT(shell.values("eikonal distance fold.npy --source 0").at(552), WithinRel(length, 1e-3));

  eikonal::Matrix<double> strip(2 * 400, 2);
  eikonal::Faces slivers;
  for (eikonal::Index k = 0; k < 400; ++k) {
    strip.middleRows(2 * k, 2) << static_cast<double>(k) / 399, 0, static_cast<double>(k) / 399,
        0.5;
    if (k > 0) {
      slivers.add({(2 * k) - 2, 2 * k, (2 * k) + 1});
      slivers.add({(2 * k) - 2, (2 * k) + 1, (2 * k) - 1});
    }
  }
  eikonal::write_ply(shell.path("strip.ply"), strip, Eigen::VectorXd::Zero(800),
                     {.faces = slivers});
  CHECK_THAT(shell.values("eikonal distance strip.ply --source 0").back(),
             WithinRel(std::hypot(1, 0.5), 1e-12));
}

TEST_CASE("The command's road distances equal SciPy's", "[cli]") {
  const auto folder = data_folder();
  if (folder.empty()) {
    return;
  }
  const Shell shell;
  shell.run("eikonal distance '" + (folder / "graphs/minnesota_km.mtx").string() +
            "' --source 0 -o d.npy");
  const Eigen::ArrayXd ours = eikonal::read_npy(shell.path("d.npy")).values;
  const Eigen::ArrayXd theirs = eikonal::read_npy(folder / "graphs/minnesota_from_0.npy").values;
  CHECK((ours == theirs || (ours - theirs).abs() < 1e-10).all());
  CHECK(shell.text("err").find("unreached: 2 of 2642") != std::string::npos);
}

TEST_CASE("The command evolves the example that is worked out by hand", "[cli]") {
  const Shell shell;
  const std::string evolve = "eikonal evolve line.csv --source 0 --kernel tent --epsilon 2 ";
  CHECK(shell.values(evolve + "--time 1 --time-step 1 --scheme backward") ==
        Values{0, 0.5, 0.75, 0.875, 0.9375});
  shell.run(evolve + "--time 1.5 --snapshots 0.5 -o f.npy && " + evolve +
            "--time 1.5 --snapshots 0.5 -o f.vtk.series");
  CHECK(eikonal::read_npy(shell.path("f.npy")).matrix() ==
        Eigen::MatrixXd{{0, 0.5, 0.5, 0.5, 0.5}, {0, 0.875, 1.375, 1.5, 1.5}});
  CHECK(exists(shell.path("f_1.vtk")));
  shell.check_fails(evolve + "-q --time 1 -o f.series", 2, ".vtk.series");
  shell.check_fails(evolve + "-q --time 1 --time-step 1", 2, "--scheme backward");
}

TEST_CASE("The command finds travel times on a grid", "[cli]") {
  const Shell shell;
  eikonal::write_npy(shell.path("speed.npy"), Eigen::MatrixXf::Constant(4, 5, 2));
  shell.run(
      "eikonal travel-time speed.npy --spacing 10,10 --origin 5,0 --source-at 5,0 --order high -o "
      "t.npy --plot t.png");
  CHECK_THAT(eikonal::read_npy(shell.path("t.npy")).matrix()(3, 4), WithinRel(25, 1e-14));
  shell.write("speed.csv", ",0,1,2,3\n0,1,0,1,1\n");  // As pandas writes it.
  CHECK(shell.values(
            "eikonal travel-time speed.csv --source 0 --spacing 2 --periodic 1 --order first") ==
        Values{0, HUGE_VAL, 4, 2});
  shell.check_fails("eikonal travel-time -q speed.npy --source-at 9,9", 2, "outside the grid");
  shell.check_fails("echo 1,-2 | eikonal travel-time - --source 0", 2, "speed[1] is -2");
}

TEST_CASE("The command segments an image", "[cli]") {
  const Shell shell;
  shell.run(std::string("echo ") + photo_png + " | base64 -d >photo.png; echo " + seeds_png +
            " | base64 -d >seeds.png");
  shell.run(
      "eikonal segment photo.png --seeds seeds.png --smoothing 1 --contrast 0.2 --patch-radius 0 "
      "-o labels.png "
      "--plot overlay.png");
  CHECK(shell.text("err") ==
        "region 0: #0000FF, 1 seed pixels\nregion 1: #FF0000, 1 seed pixels\n");
  CHECK(shell.text("labels.png").starts_with("\x89PNG"));
  CHECK(shell.run("eikonal segment photo.png --seeds seeds.png")
            .ends_with("\n1,1,1,1,0,0,0,0\n1,1,1,1,0,0,0,0\n"));
  shell.check_fails("eikonal segment line.csv --seeds seeds.png", 1, "line.csv: cannot read");
  shell.check_fails("eikonal segment photo.png --seeds overlay.png", 2, "must be 8 x 4");
  // One blue pixel, and a red one beside a pink one.
  shell.run(
      "echo "
      "iVBORw0KGgoAAAANSUhEUgAAAAgAAAAECAIAAAA8r+mnAAAAJklEQVR42m2MsQ0AAAiDqPFxL6+"
      "Ti8oICQLbXOK1QGwhUQXkDnNo4G8IB/1NA60AAAAASUVORK5CYII= | base64 -d >soft.png");
  shell.check_fails("eikonal segment photo.png --seeds soft.png", 2,
                    "no solid color at x = 5, y = 2");
}

TEST_CASE("Images are read as a viewer shows them, with all their bits", "[cli]") {
  const Shell shell;
  shell.run(std::string("echo ") + seeds_png + " | base64 -d >seeds.png");
  // It is stored as 4 × 8 with its top three rows white, and EXIF turns it one way or the other.
  for (const auto& [turn, row] :
       {std::pair('\6', "1,1,1,1,1,0,0,0\n"), {'\10', "1,1,1,0,0,0,0,0\n"}}) {
    shell.run(std::string("echo ") + sideways_jpeg + " | base64 -d >photo.jpg");
    std::string bytes = shell.text("photo.jpg");
    bytes[bytes.find("\1\x12") + 9] = turn;
    shell.write("photo.jpg", bytes);
    CHECK(shell.run("eikonal segment photo.jpg --seeds seeds.png").ends_with(row));
  }
  // Upside down, it keeps its shape, and its last three rows are white.
  std::string turned = shell.text("photo.jpg");
  turned[turned.find("\1\x12") + 9] = '\3';
  shell.write("turned.jpg", turned);
  shell.run(std::string("echo ") + tall_seeds_png + " | base64 -d >tall.png");
  CHECK(shell.values("eikonal segment turned.jpg --seeds tall.png") ==
        Values{1, 1, 1, 1, 1, 0, 0, 0});
  // Labels 1000 and 1010 in its first and last pixels.
  shell.run(std::string("echo ") + deep_png + " | base64 -d >deep.png");
  CHECK(shell.run("eikonal segment photo.jpg --seeds deep.png").ends_with("0,0,0,1,1,1,1,1\n"));

  std::string bytes = shell.text("photo.jpg");
  shell.write("cut.jpg", bytes.substr(0, bytes.size() - 4));
  shell.check_fails("eikonal segment cut.jpg --seeds seeds.png", 1, "ends too early");
  shell.write("short.jpg", std::string(bytes).erase(bytes.size() - 4, 2));  // Its end mark stays.
  shell.check_fails("eikonal segment short.jpg --seeds seeds.png", 1, "data are missing");
  shell.write("huge.jpg", bytes.replace(bytes.find("\xff\xc0") + 5, 4, "\x3e\x80\x3e\x80"));
  shell.check_fails(std::string(memory_cap) + "eikonal segment huge.jpg --seeds seeds.png", 1,
                    "16000 x 16000 pixels, more than");
}

TEST_CASE("The command fills in labels, which stay text", "[cli]") {
  const Shell shell;
  shell.write("t.csv", "id;kind;size\n007;=A1;0,5\n8;;1\n9;;9\n10;-1;10\n");
  const std::string expected = "id;kind;size\n007;\"'=A1\";0,5\n8;\"'=A1\";1\n9;-1;9\n10;-1;10\n";
  CHECK(shell.run("eikonal classify t.csv --label-column kind") == expected);
  shell.run(
      "eikonal classify t.csv --label-column 1 --columns size --priors =A1=1,-1=1 --neighbors 2 "
      "--candidates 500 --standardize -o out.csv --plot out.png");
  CHECK(shell.text("out.csv") == expected);
  shell.check_fails("eikonal classify -q t.csv --label-column kind --priors cat=1", 2, "cat=1");
  shell.check_fails("eikonal classify t.csv", 2, "no column 'label'");
}

TEST_CASE("The command measures convergence", "[cli]") {
  const Shell shell;
  const eikonal::Table table(
      shell.run("eikonal converge --shape box --dimension 1 --kernel gaussian --nu 0.5 --sizes "
                "200,3000 --repeats 1 --seed 3 --time 0.4 --scheme backward --plot rates.svg"),
      "output");
  CHECK(table.numbers("seed") == Eigen::Vector2d(3, 4));
  CHECK(table.numbers("error")[1] < table.numbers("error")[0]);
  CHECK(shell.text("rates.svg").find("proved slope") != std::string::npos);
  const eikonal::Table torus(
      shell.run("eikonal converge --shape torus --sizes 300,6000 --repeats 1"), "output");
  CHECK(torus.numbers("error")[1] < torus.numbers("error")[0]);
}

TEST_CASE("Misuse exits with 2 and failure with 1, each with one line", "[cli]") {
  const Shell shell;
  shell.write("bad.csv", "x,y\n1,2\n3,oops\n");
  shell.check_fails("eikonal", 2, "--help");
  shell.check_fails("eikonal fly", 2, "'fly'");
  shell.write("wide.csv", "1,5\n2,5\n");
  shell.check_fails("eikonal distance -q line.csv --source 0 --potential wide.csv", 2,
                    "one column");
  shell.check_fails("eikonal distance line.csv", 2, "no source");
  shell.check_fails("eikonal distance -q line.csv --source 5", 2, "source is 5");
  shell.check_fails("eikonal distance line.csv --source 0 -o d.doc", 2, ".npy");
  shell.check_fails("eikonal distance missing.csv --source 0", 1, "missing.csv: cannot open");
  shell.check_fails("eikonal distance bad.csv --source 0", 1, "bad.csv: line 3");
  shell.check_fails("eikonal distance missing.csv --source 0 -o no/d.csv", 1,
                    "no/d.csv: cannot write");
  shell.check_fails("eikonal distance -q line.csv --source 0 >/dev/full", 1, "standard output");
}

TEST_CASE("A full disk or an interrupt leaves the old file", "[cli]") {
  const Shell shell;
  eikonal::write_npy(shell.path("many.npy"), Eigen::MatrixXd::Random(3000, 2));
  shell.write("d.csv", "old");
  shell.check_fails("ulimit -f 8; eikonal distance -q many.npy --source 0 -o d.csv", 1,
                    "cannot write");
  CHECK(shell.status("timeout -s INT 0.5 '" EIKONAL_PROGRAM
                     "' evolve many.npy --time 1 --time-step 1e-7 -o d.csv") == 124);
  CHECK(shell.text("d.csv") == "old");
  CHECK(shell.entries() == 5);  // With line.csv, out and err.
}

TEST_CASE("The command warns of a gap that the points cannot judge, and of pieces", "[cli]") {
  const Shell shell;
  const auto solve = [&](int gap, int rise) {
    std::string points;
    for (int k = 0; k < 600; ++k) {
      const int side = k / 300;
      points += eikonal::detail::concat((k / 20) + (side * (gap - 1)), " ", k % 20, " ",
                                        side * rise, "\n");
    }
    shell.write("plates.xyz", points);
    shell.run("eikonal distance plates.xyz --source 0");
  };
  solve(1, 0);
  CHECK_FALSE(shell.said("warning"));
  solve(3, 0);
  CHECK(shell.said("edges are in doubt"));
  solve(-14, 7);
  CHECK(shell.said("fall apart into 2 pieces"));
}

}  // namespace testing
