// LEMON's network simplex on a square matrix of doubles, which it needs rounded to integers.
// Usage: PROGRAM FILE ORDER SCALE. Prints the seconds of one solution, and its total.

#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const int order = std::stoi(argv[2]);
  const double scale = std::stod(argv[3]);
  std::vector<double> entries(static_cast<size_t>(order) * order);
  std::ifstream file(argv[1], std::ios::binary);
  if (!file.read(reinterpret_cast<char *>(entries.data()), entries.size() * sizeof(double))) return 1;

  using Graph = lemon::SmartDigraph;
  Graph graph;
  Graph::NodeMap<int> supplies(graph);
  for (int node = 0; node < 2 * order; node++) supplies[graph.addNode()] = node < order ? 1 : -1;
  for (int col = 0; col < order; col++) {
    for (int row = 0; row < order; row++) {
      graph.addArc(Graph::nodeFromId(col), Graph::nodeFromId(order + row));
    }
  }
  Graph::ArcMap<long long> costs(graph);
  for (size_t arc = 0; arc < entries.size(); arc++) {
    costs[Graph::arcFromId(arc)] = std::llround(entries[arc] * scale);
  }

  const auto started = std::chrono::steady_clock::now();
  lemon::NetworkSimplex<Graph, int, long long> solver(graph);
  if (solver.costMap(costs).supplyMap(supplies).run() != solver.OPTIMAL) return 1;
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
  std::printf("%.17g\n%.17g\n", seconds.count(), solver.totalCost() / scale);
}
