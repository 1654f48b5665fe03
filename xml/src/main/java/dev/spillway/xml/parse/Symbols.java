package dev.spillway.xml.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names that a parser has met. One name is one {@link Symbol} throughout a fragment. */
final class Symbols {
  private static final int MOST = 10_000;

  /** Strings as keys, since a map keeps those in a tree when their hashes collide. */
  private final Map<String, Symbol> known = new HashMap<>();

  private final int longest;
  private @Nullable Symbol last;

  /** Takes names of fewer bytes than this. */
  Symbols(int limit) {
    this.longest = limit - 1;
  }

  /** Bounds the memory that a source of ever new names takes. Only between fragments. */
  void tidy() {
    if (known.size() > MOST) {
      known.clear();
      last = null;
    }
  }

  /** Passes the name at the cursor. */
  Symbol read(ByteCursor in) throws Unusual {
    Symbol guess = last == null ? null : last.successor;
    Symbol symbol = guess != null && in.takeName(guess) ? guess : lookUp(in);
    last = symbol;
    return symbol;
  }

  private Symbol lookUp(ByteCursor in) throws Unusual {
    String key = in.takeAnyName();
    Symbol symbol = known.get(key);
    if (symbol == null) {
      Unusual.unless(key.length() <= longest && known.size() < 2 * MOST);
      symbol = new Symbol(key.getBytes(ISO_8859_1));
      known.put(key, symbol);
    }
    if (last != null) {
      last.successor = symbol;
    }
    return symbol;
  }
}
