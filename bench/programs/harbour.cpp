#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <queue>
#include <utility>
#include <vector>
using Action = std::function<void()>;

static int seed = 23;

static int randomBelow(int below) {
  seed = (seed * 1021 + 24631) % 1048573;
  return seed % below;
}

struct Event {
  int time, number;
  Action action;
  Event *child = nullptr, *sibling = nullptr;
  bool isBefore(const Event& other) const { return time < other.time || (time == other.time && number < other.number); }
};

static Event* melded(Event* a, Event* b) {
  if (!a || !b) return a ? a : b;
  if (b->isBefore(*a)) std::swap(a, b);
  b->sibling = std::exchange(a->child, b);
  return a;
}

static Event* meldedInPairs(Event* first) {
  if (!first || !first->sibling) return first;
  Event* second = std::exchange(first->sibling, nullptr);
  Event* rest = std::exchange(second->sibling, nullptr);
  return melded(melded(first, second), meldedInPairs(rest));
}

static struct {
  int now = 0, planned = 0;
  Event* next = nullptr;

  void after(int minutes, Action action) { next = melded(next, new Event{now + minutes, ++planned, std::move(action)}); }

  void runAll() {
    while (Event* event = next) {
      next = meldedInPairs(event->child);
      now = event->time;
      event->action();
      delete event;
    }
  }
} calendar;

struct Tally {
  int count = 0, most = 0;
  long long total = 0;
  void add(int value) { count++, total += value, most = std::max(most, value); }
  void print(const char* name) const { std::printf("%s %d %lld %d\n", name, count, total, most); }
};

struct Request {
  int since;
  Action granted;
};

struct Pool {
  const char* name;
  int free;
  Tally waits{};
  std::queue<Request> waiting{};

  template <class Granted>
  void acquire(Granted granted) {
    if (free == 0) return waiting.push({calendar.now, granted});
    free--;
    waits.add(0);
    granted();
  }

  void giveBack() {
    if (waiting.empty()) return void(free++);
    waits.add(calendar.now - waiting.front().since);
    calendar.after(0, std::move(waiting.front().granted));
    waiting.pop();
  }

  template <class Then>
  void use(int minutes, Then then) {
    acquire([=] { calendar.after(minutes, [=] { giveBack(), then(); }); });
  }
};

static Pool pilots{"pilots", 2}, berths{"berths", 4}, cranes{"cranes", 7}, inspectors{"inspectors", 9}, gates{"gates", 5};

struct Cargo {
  int tonnes = 0, destination = 0, landed = 0;
  virtual ~Cargo() = default;
  virtual int liftingTime() const { return 2 + tonnes / 15; }
  virtual int inspectionTime() const { return 0; }
  virtual int fee() const { return 10 * tonnes; }
};

struct Chilled : Cargo {
  int inspectionTime() const override { return 6; }
  int fee() const override { return Cargo::fee() + (calendar.now - landed) / 10; }
};

struct Hazardous : Cargo {
  int liftingTime() const override { return 2 * Cargo::liftingTime(); }
  int inspectionTime() const override { return 15 + tonnes / 3; }
  int fee() const override { return 3 * Cargo::fee(); }
};

struct Empty : Cargo {
  int liftingTime() const override { return 1; }
  int fee() const override { return 5; }
};

static Cargo* makeCargo() {
  int kind = randomBelow(10);
  Cargo* cargo = kind == 0 ? new Hazardous : kind <= 2 ? new Chilled : kind == 3 ? new Empty : new Cargo;
  cargo->tonnes = 4 + randomBelow(26);
  cargo->destination = randomBelow(12);
  return cargo;
}

static Cargo* takeLast(std::vector<Cargo*>& pieces) {
  Cargo* cargo = pieces.back();
  pieces.pop_back();
  return cargo;
}

struct Stack {
  std::vector<Cargo*> pieces;
  int unclaimed = 0;
};

static struct {
  Stack stacks[12];
  Tally stays;
  long long fees = 0;

  void receive(Cargo* cargo) {
    cargo->landed = calendar.now;
    if (int minutes = cargo->inspectionTime()) inspectors.use(minutes, [=] { store(cargo); });
    else store(cargo);
  }

  void store(Cargo* cargo) {
    Stack* stack = &stacks[cargo->destination];
    stack->pieces.push_back(cargo);
    if (++stack->unclaimed < 3) return;
    stack->unclaimed = 0;
    calendar.after(20 + randomBelow(200), [=] { gates.use(4, [=] { load(stack); }); });
  }

  void load(Stack* stack) {
    for (int piece = 0; piece < 3; piece++) {
      Cargo* cargo = takeLast(stack->pieces);
      stays.add(calendar.now - cargo->landed);
      fees += cargo->fee();
      delete cargo;
    }
  }
} yard;

static Tally visits;

struct Ship {
  int arrived = calendar.now, gangs = 0;
  std::vector<Cargo*> hold;
  virtual ~Ship() = default;
  virtual int pilotTime() const = 0;
  virtual int mostGangs() const = 0;
};

struct Feeder : Ship {
  int pilotTime() const override { return 15; }
  int mostGangs() const override { return 1; }
};

struct Liner : Ship {
  int pilotTime() const override { return 25 + int(hold.size()) / 10; }
  int mostGangs() const override { return 3; }
};

static void depart(Ship* ship) {
  pilots.use(ship->pilotTime(), [=] {
    berths.giveBack();
    visits.add(calendar.now - ship->arrived);
    delete ship;
  });
}

static void unload(Ship* ship) {
  if (!ship->hold.empty()) {
    Cargo* cargo = takeLast(ship->hold);
    cranes.use(cargo->liftingTime(), [=] { yard.receive(cargo), unload(ship); });
  } else if (--ship->gangs == 0) {
    depart(ship);
  }
}

static void moor(Ship* ship) {
  for (int left = ship->gangs = ship->mostGangs(); left > 0; left--) unload(ship);
}

static void arrive(int closing) {
  bool isLiner = randomBelow(3) == 0;
  Ship* ship = isLiner ? static_cast<Ship*>(new Liner) : new Feeder;
  for (int left = isLiner ? 120 + randomBelow(120) : 20 + randomBelow(40); left > 0; left--) ship->hold.push_back(makeCargo());
  berths.acquire([=] { pilots.use(ship->pilotTime(), [=] { moor(ship); }); });
  if (calendar.now < closing) calendar.after(30 + randomBelow(90), [=] { arrive(closing); });
}

int main(int, char** argv) {
  arrive(std::atoi(argv[1]) * 1440);
  calendar.runAll();
  for (const Pool* pool : {&pilots, &berths, &cranes, &inspectors, &gates}) pool->waits.print(pool->name);
  visits.print("ships");
  yard.stays.print("cargo");
  std::printf("%d %d %lld\n", calendar.now, calendar.planned, yard.fees);
}
