// "fleet NODE 1 NODES TOPICS" is one native node of the system that ecal.bench.worker.FleetMember describes.

#include <ecal/ecal.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <deque>
#include <iostream>
#include <string>
#include <thread>

int main(int, char** argv) {
  const int node = std::stoi(argv[1]);
  const int nodes = std::stoi(argv[3]);
  const int topics = std::stoi(argv[4]);
  eCAL::Configuration configuration;
  configuration.InitFromFile(std::string(std::getenv("ECAL_DATA")) + "/ecal.yaml");
  eCAL::Initialize(configuration, "node " + std::to_string(node));
  {
    std::atomic<size_t> connections{0};
    std::atomic<size_t> disconnections{0};
    const auto count = [&](const auto&, const auto& event) {
      using Kind = decltype(event.event_type);
      connections += event.event_type == Kind::connected;
      disconnections += event.event_type == Kind::disconnected;
    };
    const eCAL::SDataTypeInformation type{"string", "utf-8", ""};
    std::deque<eCAL::CPublisher> publishers;
    std::deque<eCAL::CSubscriber> subscribers;
    for (int topic = 0; topic < topics; topic++) {
      const std::string name = "fleet/" + std::to_string(topic);
      if (topic % nodes == node) {
        publishers.emplace_back(name, type, count);
      } else if ((topic + nodes / 3) % nodes == node) {
        subscribers.emplace_back(name, type, count);
      }
    }
    while (connections < publishers.size() + subscribers.size()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    std::string line;
    do {
      std::cout << "ok " << disconnections << std::endl;
    } while (std::getline(std::cin, line));
  }
  eCAL::Finalize();
}
