// The driver program for pugixml, in the two forms that in-memory-runner.ts describes.
// With no arguments, prints pugixml's version.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <pugixml.hpp>
#include <string>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;

struct Timing {
  size_t count;
  double ms;
};

double millisecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

// Runs the query at least once and until the budget is spent, and gives the median.
Timing timeQuery(const pugi::xml_document& document, const std::string& xpath, double budgetMs) {
  std::vector<double> samples;
  size_t count = 0;
  const auto start = Clock::now();
  do {
    const auto runStart = Clock::now();
    pugi::xpath_node_set matches = document.select_nodes(xpath.c_str());
    matches.sort();
    samples.push_back(millisecondsSince(runStart));
    count = matches.size();
  } while (millisecondsSince(start) < budgetMs);
  std::sort(samples.begin(), samples.end());
  return {count, (samples[(samples.size() - 1) / 2] + samples[samples.size() / 2]) / 2};
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cout << PUGIXML_VERSION / 1000 << '.' << PUGIXML_VERSION % 1000 / 10 << std::endl;
    return 0;
  }
  pugi::xml_document document;
  const auto start = Clock::now();
  const auto loaded = document.load_file(argv[1], pugi::parse_default | pugi::parse_ws_pcdata);
  if (!loaded) {
    std::cerr << argv[1] << ": " << loaded.description() << std::endl;
    return 1;
  }
  if (argc == 3) {
    std::cout << document.select_nodes(argv[2]).size() << std::endl;
    return 0;
  }
  std::cout << "{\"ms\":" << millisecondsSince(start) << '}' << std::endl;

  for (std::string xpath; std::getline(std::cin, xpath);) {
    timeQuery(document, xpath, std::stod(argv[2]));
    const Timing timing = timeQuery(document, xpath, std::stod(argv[3]));
    std::cout << "{\"count\":" << timing.count << ",\"ms\":" << timing.ms << '}' << std::endl;
  }
}
