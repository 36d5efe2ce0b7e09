#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <vector>
using std::make_unique, std::max, std::min, std::unique_ptr, std::vector;

static int seed = 17;

static int randomBelow(int below) {
  seed = (seed * 1021 + 24631) % 1048573;
  return seed % below;
}

struct Trader;
struct Level;

// Its trader owns it, and cancels it before letting it go.
struct Order {
  Trader* trader;
  bool buys;
  int price, quantity;
  Order *next = nullptr, *previous = nullptr;
  Level* level = nullptr;
};

struct Level {
  int key, height = 1;
  Level *left = nullptr, *right = nullptr;
  Order *first = nullptr, *last = nullptr;

  void enqueue(Order* order) {
    order->level = this;
    order->previous = last;
    (last ? last->next : first) = order;
    last = order;
  }

  void unlink(Order* order) {
    (order->next ? order->next->previous : last) = order->previous;
    (order->previous ? order->previous->next : first) = order->next;
    order->level = nullptr;
  }
};

static int heightOf(Level* level) { return level ? level->height : 0; }

static Level* measured(Level* level) {
  level->height = 1 + max(heightOf(level->left), heightOf(level->right));
  return level;
}

static Level* turnedRight(Level* level) {
  Level* top = level->left;
  level->left = top->right;
  top->right = measured(level);
  return measured(top);
}

static Level* turnedLeft(Level* level) {
  Level* top = level->right;
  level->right = top->left;
  top->left = measured(level);
  return measured(top);
}

static Level* balanced(Level* level) {
  int lean = heightOf(level->left) - heightOf(level->right);
  if (lean > 1) {
    if (heightOf(level->left->left) < heightOf(level->left->right)) level->left = turnedLeft(level->left);
    return turnedRight(level);
  }
  if (lean >= -1) return measured(level);
  if (heightOf(level->right->right) < heightOf(level->right->left)) level->right = turnedRight(level->right);
  return turnedLeft(level);
}

static Level* inserted(Level* tree, Level* level) {
  if (!tree) return level;
  Level*& branch = level->key < tree->key ? tree->left : tree->right;
  branch = inserted(branch, level);
  return balanced(tree);
}

static Level* leftmost(Level* level) {
  while (level->left) level = level->left;
  return level;
}

static Level* without(Level* tree, int key) {
  if (key != tree->key) {
    Level*& branch = key < tree->key ? tree->left : tree->right;
    branch = without(branch, key);
    return balanced(tree);
  }
  if (!tree->left || !tree->right) return tree->left ? tree->left : tree->right;
  Level* heir = leftmost(tree->right);
  heir->right = without(tree->right, heir->key);
  heir->left = tree->left;
  return balanced(heir);
}

struct Side {
  int sign;
  Level* root = nullptr;

  Order* best() const { return root ? leftmost(root)->first : nullptr; }

  void add(Order* order) {
    int key = order->price * sign;
    Level* level = root;
    while (level && level->key != key) level = key < level->key ? level->left : level->right;
    if (!level) root = inserted(root, level = new Level{key});
    level->enqueue(order);
  }

  void remove(Order* order) {
    Level* level = order->level;
    level->unlink(order);
    if (level->first) return;
    root = without(root, level->key);
    delete level;
  }
};

struct Trade {
  int price, quantity;
};

struct Listener {
  virtual void hear(const Trade& trade) = 0;
};

struct Candle {
  int low, high, volume;
};

struct Chart : Listener {
  vector<Candle> candles;
  int trades = 0;

  void hear(const Trade& trade) override {
    if (trades++ % 500 == 0) candles.push_back({trade.price, trade.price, 0});
    Candle& candle = candles.back();
    candle = {min(candle.low, trade.price), max(candle.high, trade.price), candle.volume + trade.quantity};
  }
};

struct Average : Listener {
  int weight;
  double value = 1000;
  explicit Average(int weight) : weight(weight) {}
  void hear(const Trade& trade) override { value += (trade.price - value) / weight; }
};

struct Book;

struct Trader {
  Book* book = nullptr;
  int position = 0;
  long long cash = 0;
  virtual ~Trader() = default;
  virtual void act() = 0;

  void settle(Order& order, const Trade& trade) {
    int bought = order.buys ? trade.quantity : -trade.quantity;
    order.quantity -= trade.quantity;
    position += bought;
    cash -= bought * trade.price;
  }
};

struct Book {
  Side bids{-1}, asks{1};
  Chart chart;
  Average quick{8}, slow{64};
  vector<Listener*> listeners{&chart, &quick, &slow};
  int lastPrice = 1000;

  unique_ptr<Order> submit(Trader* trader, bool buys, int price, int quantity, bool rests = true) {
    auto order = make_unique<Order>(Order{trader, buys, price, quantity});
    Side& opposite = buys ? asks : bids;
    while (order->quantity > 0) {
      Order* other = opposite.best();
      if (!other || (buys ? other->price > price : other->price < price)) break;
      cross(*order, *other);
      if (other->quantity == 0) opposite.remove(other);
    }
    if (rests && order->quantity > 0) (buys ? bids : asks).add(order.get());
    return order;
  }

  void cancel(const unique_ptr<Order>& order) {
    if (order && order->level) (order->buys ? bids : asks).remove(order.get());
  }

  void cross(Order& order, Order& other) {
    Trade trade{other.price, min(order.quantity, other.quantity)};
    lastPrice = trade.price;
    order.trader->settle(order, trade);
    other.trader->settle(other, trade);
    for (Listener* listener : listeners) listener->hear(trade);
  }
};

struct Maker : Trader {
  unique_ptr<Order> bid, ask;

  void act() override {
    book->cancel(bid);
    book->cancel(ask);
    int middle = book->lastPrice + (position > 50 ? -1 : position < -50 ? 1 : 0);
    bid = book->submit(this, true, middle - 2 - randomBelow(3), 10);
    ask = book->submit(this, false, middle + 2 + randomBelow(3), 10);
  }
};

struct Gambler : Trader {
  unique_ptr<Order> open[16];
  int turn = 0;

  void act() override {
    turn = (turn + 1) % 16;
    book->cancel(open[turn]);
    bool buys = randomBelow(2) == 0;
    int offset = randomBelow(60) - 8;
    open[turn] = book->submit(this, buys, book->lastPrice + (buys ? -offset : offset), 1 + randomBelow(20));
  }
};

struct Follower : Trader {
  void act() override {
    double trend = book->quick.value - book->slow.value;
    if (trend > 1 && position < 100) book->submit(this, true, book->lastPrice + 3, 5, false);
    else if (trend < -1 && position > -100) book->submit(this, false, book->lastPrice - 3, 5, false);
  }
};

struct Investor : Trader {
  int worth = 1000;

  void act() override {
    worth = std::clamp(worth + randomBelow(5) - 2, 900, 1100);
    if (std::abs(worth - book->lastPrice) > 10) book->submit(this, worth > book->lastPrice, worth, 15, false);
  }
};

static unique_ptr<Trader> makeTrader(int number) {
  switch (number % 8) {
    case 0: return make_unique<Maker>();
    case 1: return make_unique<Follower>();
    case 2: return make_unique<Investor>();
    default: return make_unique<Gambler>();
  }
}

int main(int, char** argv) {
  static Book books[3];
  vector<unique_ptr<Trader>> traders;
  for (int number = 0; number < 96; number++) traders.emplace_back(makeTrader(number))->book = &books[number % 3];
  for (int left = std::atoi(argv[1]); left > 0; left--) {
    for (auto& trader : traders) trader->act();
  }
  for (Book& book : books) {
    int volume = 0, widest = 0;
    for (const Candle& candle : book.chart.candles) volume += candle.volume, widest = max(widest, candle.high - candle.low);
    long long richest = 0;
    for (auto& trader : traders) {
      if (trader->book == &book) richest = max(richest, trader->cash + trader->position * book.lastPrice);
    }
    std::printf("%d %d %d %d %lld\n", book.chart.trades, volume, widest, book.lastPrice, richest);
  }
}
