// The native eCAL worker of the benchmark, for the echo, call and paced patterns. Its settings come from the
// ecal.yaml in its directory. ecal.bench.worker.Worker describes the protocol, and ecal.bench.worker.Message the payload.

#include <ecal/ecal.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <future>
#include <iostream>
#include <map>
#include <mutex>
#include <optional>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

namespace {

using Arguments = std::map<std::string, std::string>;
using std::chrono::nanoseconds;
using namespace std::chrono_literals;

constexpr int64_t kGreeting = -1;
constexpr int64_t kLost = -1;
constexpr size_t kTime = 8, kLast = 16, kBody = 24;
constexpr size_t kMaxSamples = 1 << 21;
constexpr std::chrono::seconds kPatience{30};

// CLOCK_MONOTONIC, like Java's System.nanoTime.
int64_t Now() { return nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count(); }

// The benchmark ends this process when it reads the line.
void Fail(const std::string& cause) { std::cout << "error " + cause + "\n" << std::flush; }

int64_t Word(const char* bytes, size_t offset) {
  int64_t value;
  std::memcpy(&value, bytes + offset, sizeof value);
  return value;
}

class Message : public eCAL::CPayloadWriter {
 public:
  Message(size_t size, bool full) : bytes_(size, 0), tail_(size - 8), full_(full) {
    for (size_t i = 0; i < size; i++) bytes_[i] = static_cast<char>(i % 251);
  }

  void Stamp(int64_t sequence, int64_t time, int64_t last) {
    const int64_t head[] = {sequence, time, last};
    std::memcpy(&bytes_[0], head, kBody);
    std::memcpy(&bytes_[tail_], &sequence, 8);
  }

  bool IsIntact(const char* payload, size_t size) const {
    if (size != bytes_.size() || Word(payload, 0) != Word(payload, tail_)) return false;
    return __builtin_popcountll(Word(payload, 0)) != 1 || !std::memcmp(payload + kBody, &bytes_[kBody], tail_ - kBody);
  }

  const std::string& Bytes() const { return bytes_; }

  size_t GetSize() override { return bytes_.size(); }

  bool WriteFull(void* buffer, size_t) override {
    std::memcpy(buffer, bytes_.data(), bytes_.size());
    return true;
  }

  bool WriteModified(void* buffer, size_t size) override {
    if (full_) return WriteFull(buffer, size);
    std::memcpy(buffer, bytes_.data(), kBody);
    std::memcpy(static_cast<char*>(buffer) + tail_, &bytes_[tail_], 8);
    return true;
  }

 private:
  std::string bytes_;
  const size_t tail_;
  const bool full_;
};

class Exchange {
 public:
  explicit Exchange(const Arguments& arguments)
      : leads_(arguments.at("role") == "lead"),
        paced_(arguments.at("pattern") == "paced"),
        calls_(arguments.at("pattern") == "call"),
        hold_(std::stol(arguments.at("hold"))),
        message_(std::stoul(arguments.at("size")), arguments.count("full") > 0),
        samples_(kMaxSamples, kLost) {
    samples_.clear();
  }

  void Open(const std::string& topic) {
    subscriber_.reset();
    publisher_.reset();
    greeted_after_ = 0;
    opened_at_ = Now();
    if (calls_) return OpenService(topic);
    if (leads_ || !paced_) publisher_.emplace(topic + (leads_ ? "-out" : "-back"));
    if (!leads_ || !paced_) {
      subscriber_.emplace(topic + (leads_ ? "-back" : "-out"));
      subscriber_->SetReceiveCallback([this](const auto&, const auto&, const eCAL::SReceiveCallbackData& data) {
        Receive(static_cast<const char*>(data.buffer), data.buffer_size);
      });
    }
  }

  int64_t Greet() {
    if (client_) instances_ = client_->GetClientInstances();
    if (leads_) Send(kGreeting, opened_at_, false);
    DeliverResponses();
    return greeted_after_;
  }

  // Returns how many messages the lead has sent.
  int64_t Run(int64_t until, int64_t pace) {
    deadline_ = until;
    if (leads_ && paced_) {
      SendPaced(until, pace);
    } else {
      if (leads_) Send(sequence_ + 1, Now(), false);
      DeliverResponses();
      std::unique_lock lock(finish_mutex_);
      if (!finish_.wait_for(lock, kPatience, [this] { return finished_; })) Fail("the last message did not arrive");
      finished_ = false;
    }
    const int64_t messages = sequence_ - sequence_of_last_run_;
    sequence_of_last_run_ = sequence_;
    return messages;
  }

  int64_t PassFirstMessage(const std::string& topic) { return leads_ ? SendFirst(topic) : ReceiveFirst(topic); }

  void MoveSamples(const std::string& file) {
    std::ofstream(file, std::ios::binary).write(reinterpret_cast<const char*>(samples_.data()), samples_.size() * 8);
    samples_.clear();
  }

 private:
  int64_t SendFirst(const std::string& topic) {
    publisher_.emplace(topic);
    const int64_t deadline = Now() + nanoseconds(kPatience).count();
    while (publisher_->GetSubscriberCount() == 0 && Now() < deadline) std::this_thread::sleep_for(1ms);
    const int64_t time = Now();
    if (!publisher_->Send(message_)) Fail("the first message was not sent");
    // Answering would compete with the receiver for a core.
    std::this_thread::sleep_for(200ms);
    return time;
  }

  int64_t ReceiveFirst(const std::string& topic) {
    subscriber_.emplace(topic);
    subscriber_->SetReceiveCallback([this](const auto&, const auto&, const eCAL::SReceiveCallbackData& data) {
      const int64_t time = Now();
      if (data.buffer_size != message_.GetSize() || std::memcmp(data.buffer, message_.Bytes().data(), data.buffer_size)) {
        Fail("the first message is damaged");
      }
      first_arrival_.set_value(time);
    });
    std::future<int64_t> arrival = first_arrival_.get_future();
    if (arrival.wait_for(kPatience) == std::future_status::ready) return arrival.get();
    Fail("the first message did not arrive");
    return 0;
  }

  void OpenService(const std::string& name) {
    const eCAL::SServiceMethodInformation method{"echo", {}, {}};
    if (leads_) {
      client_.emplace(name, eCAL::ServiceMethodInformationSetT{method});
      return;
    }
    server_.emplace(name);
    server_->SetMethodCallback(method, [this](const auto&, const std::string& request, std::string& response) {
      Receive(request.data(), request.size());
      response = message_.Bytes();
      return 0;
    });
  }

  void SendPaced(int64_t until, int64_t pace) {
    int64_t due = Now(), now;
    do {
      now = Now();
      due = (due > now - pace ? due : now) + pace;
      std::this_thread::sleep_for(nanoseconds(due - now));
      now = Now();
      Send(++sequence_, now, now >= until);
    } while (now < until);
  }

  void Send(int64_t number, int64_t time, bool last) {
    // The first answer can arrive while the main thread is still inside Send, which is not thread-safe.
    const std::lock_guard lock(send_mutex_);
    message_.Stamp(number, time, last);
    const bool sent = calls_ ? !leads_ || Call() : publisher_->Send(message_);
    if (!sent && number != kGreeting) Fail("message " + std::to_string(number) + " was not sent");
  }

  bool Call() {
    if (instances_.empty()) return false;
    auto [answered, answer] = instances_.front().CallWithResponse("echo", message_.Bytes());
    if (answered) response_ = std::move(answer.response);
    return answered;
  }

  void DeliverResponses() {
    while (response_) {
      const std::string response = std::move(*response_);
      response_.reset();
      Receive(response.data(), response.size());
    }
  }

  void Receive(const char* payload, size_t size) {
    if (!message_.IsIntact(payload, size)) return Fail("a message is damaged");
    const int64_t number = Word(payload, 0), time = Word(payload, kTime);
    const bool last = Word(payload, kLast) != 0;
    if (number == kGreeting) {
      if (greeted_after_ == 0) greeted_after_ = Now() - time;
      if (!leads_ && !paced_) Send(kGreeting, time, false);
      return;
    }
    const int64_t lost = number - sequence_ - 1;
    if (lost < 0 || (lost > 0 && !paced_)) return Fail("message " + std::to_string(number) + " is out of sequence");
    sequence_ = number;
    if (paced_) {
      std::this_thread::sleep_for(hold_);
      const int64_t latency = Now() - time;
      samples_.insert(samples_.end(), lost, kLost);
      samples_.push_back(latency);
    } else if (leads_) {
      const int64_t now = Now();
      samples_.push_back(now - time);
      if (!last) Send(number + 1, now, now >= deadline_ || samples_.size() >= kMaxSamples - 1);
    } else {
      Send(number, time, last);
    }
    if (last) {
      const std::lock_guard lock(finish_mutex_);
      finished_ = true;
      finish_.notify_one();
    }
  }

  const bool leads_, paced_, calls_;
  const std::chrono::microseconds hold_;
  Message message_;
  std::vector<int64_t> samples_;
  std::atomic<int64_t> deadline_{0}, greeted_after_{0};
  int64_t opened_at_ = 0, sequence_ = 0, sequence_of_last_run_ = 0;
  std::mutex send_mutex_, finish_mutex_;
  std::condition_variable finish_;
  bool finished_ = false;
  std::promise<int64_t> first_arrival_;
  std::optional<std::string> response_;
  // Last, so that callbacks end before what they use.
  std::optional<eCAL::CPublisher> publisher_;
  std::optional<eCAL::CSubscriber> subscriber_;
  std::optional<eCAL::CServiceServer> server_;
  std::optional<eCAL::CServiceClient> client_;
  std::vector<eCAL::CClientInstance> instances_;
};

void Serve(const Arguments& arguments) {
  Exchange exchange(arguments);
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream words(line);
    std::string command, topic, answer = "ok";
    int64_t millis, pace;
    words >> command;
    if (command == "open" && words >> topic) {
      exchange.Open(topic);
    } else if (command == "greet") {
      answer += " " + std::to_string(exchange.Greet());
    } else if (command == "run" && words >> millis >> pace) {
      const int64_t start = Now();
      const int64_t messages = exchange.Run(start + millis * 1'000'000, pace * 1000);
      answer += " " + std::to_string(messages) + " " + std::to_string(Now() - start);
    } else if (command == "first" && words >> topic) {
      answer += " " + std::to_string(exchange.PassFirstMessage(topic));
    } else if (command == "samples") {
      exchange.MoveSamples(arguments.at("directory") + "/samples");
    } else {
      answer = "error unknown command " + line;
    }
    std::cout << answer + "\n" << std::flush;
  }
}

}  // namespace

int main(int argc, char** argv) {
  Arguments arguments;
  for (int i = 1; i < argc; i++) {
    const std::string pair = argv[i];
    arguments[pair.substr(0, pair.find('='))] = pair.substr(pair.find('=') + 1);
  }
  eCAL::Configuration configuration;
  configuration.InitFromFile(arguments.at("directory") + "/ecal.yaml");
  if (arguments.count("zero_copy")) configuration.publisher.layer.shm.zero_copy_mode = arguments["zero_copy"] == "true";
  if (!eCAL::Initialize(configuration, "bench")) {
    Fail("eCAL did not start");
    return 1;
  }
  Serve(arguments);
  eCAL::Finalize();
}
