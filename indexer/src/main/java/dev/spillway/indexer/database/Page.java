package dev.spillway.indexer.database;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.util.List;

/**
 * One page of a list.
 *
 * @param page its number, from 1
 * @param total how many items all pages have
 */
public record Page<T>(List<T> items, long page, int limit, long total) {
  /** Which page is wanted. */
  public record Wanted(long page, int limit) {
    public static final Wanted FIRST = new Wanted(1, 25);
    public static final int LARGEST = 10_000;

    public Wanted {
      if (page < 1 || page > Integer.MAX_VALUE) {
        throw Failure.usage("there is no page " + page + "\nPages count from 1.");
      } else if (limit < 1 || limit > LARGEST) {
        throw Failure.usage(
            "a page cannot have "
                + limit
                + " items\nGive a limit from 1 to "
                + Phrases.number(LARGEST)
                + ".");
      }
    }

    /** The end of a query for it. */
    public String sql() {
      return " limit " + limit + " offset " + (page - 1) * limit;
    }

    public <T> Page<T> of(List<T> items, long total) {
      return new Page<>(items, page, limit, total);
    }

    /** Cuts the page from a whole list. */
    public <T> Page<T> cut(List<T> all) {
      return of(all.stream().skip((page - 1) * limit).limit(limit).toList(), all.size());
    }
  }

  public long pages() {
    return Math.max(1, (total + limit - 1) / limit);
  }
}
