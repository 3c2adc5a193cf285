// The driver program for pugixml, as driver-runner.ts describes it. With no arguments, it prints pugixml's version.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <map>
#include <pugixml.hpp>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;

double millisecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

bool isText(pugi::xml_node node) {
  const auto type = node.type();
  return type == pugi::node_pcdata || type == pugi::node_cdata;
}

void appendDescendantText(pugi::xml_node parent, std::string& text) {
  for (auto child = parent.first_child(); child; child = child.next_sibling()) {
    if (isText(child)) text += child.value();
    else appendDescendantText(child, text);
  }
}

// Gives the string-value as a careful C++ program would. Text that is in one piece is measured where it lies,
// and is not copied. Text in several pieces is joined in the scratch string, which is reused.
std::string_view stringValue(const pugi::xpath_node& match, std::string& scratch) {
  if (const auto attribute = match.attribute()) return attribute.value();
  const auto node = match.node();
  const auto child = node.first_child();
  if (!child) return node.value();
  if (isText(child) && !child.next_sibling()) return child.value();
  scratch.clear();
  appendDescendantText(node, scratch);
  return scratch;
}

// A query is compiled in its first run and then kept, as xmltape keeps its plans.
pugi::xpath_node_set select(const pugi::xml_document& document, const std::string& xpath) {
  static std::map<std::string, pugi::xpath_query> compiled;
  auto matches = document.select_nodes(compiled.try_emplace(xpath, xpath.c_str()).first->second);
  matches.sort();
  return matches;
}

// The texts' lengths are added up here, so that the compiler cannot leave a text unread.
volatile size_t textLength;

size_t runOnce(const pugi::xml_document& document, const std::string& xpath, bool readsText) {
  const auto matches = select(document, xpath);
  if (readsText) {
    static std::string scratch;
    size_t length = 0;
    for (const auto& match : matches) length += stringValue(match, scratch).size();
    textLength = length;
  }
  return matches.size();
}

struct Runs {
  size_t count = 0;
  std::vector<double> ms;
};

// Runs the query at least once, until there are enough runs or the budget is spent.
Runs timeRuns(const pugi::xml_document& document, const std::string& xpath, bool readsText, size_t most,
              double budgetMs) {
  Runs runs;
  const auto start = Clock::now();
  do {
    const auto runStart = Clock::now();
    runs.count = runOnce(document, xpath, readsText);
    runs.ms.push_back(millisecondsSince(runStart));
  } while (runs.ms.size() < most && millisecondsSince(start) < budgetMs);
  return runs;
}

void reply(const pugi::xml_document& document, const std::string& request) {
  std::istringstream fields(request);
  std::string verb, subject, first, second, xpath;
  for (auto* field : {&verb, &subject, &first, &second}) std::getline(fields, *field, '\t');
  std::getline(fields, xpath);
  const bool readsText = subject == "text";

  if (verb == "texts") {
    const auto matches = select(document, xpath);
    std::ofstream file(subject, std::ios::binary);
    std::string scratch;
    for (const auto& match : matches) file << stringValue(match, scratch) << '\0';
    file.close();
    std::cout << "{\"count\":" << matches.size() << '}' << std::endl;
  } else if (verb == "early") {
    const Runs runs = timeRuns(document, xpath, readsText, std::stoul(first), std::stod(second));
    std::cout << "{\"count\":" << runs.count << ",\"runsMs\":[";
    for (size_t run = 0; run < runs.ms.size(); run++) std::cout << (run > 0 ? "," : "") << runs.ms[run];
    std::cout << "]}" << std::endl;
  } else {
    timeRuns(document, xpath, readsText, SIZE_MAX, std::stod(first));
    auto ms = timeRuns(document, xpath, readsText, SIZE_MAX, std::stod(second)).ms;
    std::sort(ms.begin(), ms.end());
    std::cout << "{\"ms\":" << (ms[(ms.size() - 1) / 2] + ms[ms.size() / 2]) / 2 << '}' << std::endl;
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2) {
    std::cout << PUGIXML_VERSION / 1000 << '.' << PUGIXML_VERSION % 1000 / 10 << std::endl;
    return 0;
  }
  pugi::xml_document document;
  const auto start = Clock::now();
  // Whitespace is kept, because it belongs to the string-values.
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
  for (std::string request; std::getline(std::cin, request);) reply(document, request);
}
