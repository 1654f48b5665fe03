package dev.spillway.ingest.infer;

import java.util.Arrays;
import java.util.regex.Pattern;

/** The first values of a field, to tell whether they could be keys. It keeps only their hashes. */
public final class KeySample {
  /** So many values are enough to suggest a key. */
  static final int SIZE = 2000;

  private static final int LONGEST_KEY = 100;
  private static final Pattern KEY_LIKE =
      Pattern.compile("(.*_)?(id|key|sku|uuid|guid|code|isbn|pmid|no|number)");

  /** Stands for a value that is too long, and ends the sample. */
  private static final long NO_KEY = 0;

  private long[] hashes = new long[2];
  private int count;

  public boolean wantsMore() {
    return count < SIZE && (count == 0 || hashes[count - 1] != NO_KEY);
  }

  public void add(String value) {
    if (wantsMore()) {
      add(value.length() > LONGEST_KEY ? NO_KEY : hash(value));
    }
  }

  /** Goes on with the values of a later part of the source. */
  public void add(KeySample later) {
    for (int i = 0; i < later.count && wantsMore(); i++) {
      add(later.hashes[i]);
    }
  }

  public boolean isEmpty() {
    return count == 0;
  }

  public boolean couldBeKeys() {
    return Arrays.stream(hashes, 0, count).filter(hash -> hash != NO_KEY).distinct().count()
        == count;
  }

  /** Whether a name in snake_case is one that keys tend to have. */
  public static boolean soundsLikeKey(String name) {
    return KEY_LIKE.matcher(name).matches();
  }

  private void add(long hash) {
    if (count == hashes.length) {
      hashes = Arrays.copyOf(hashes, 2 * count);
    }
    hashes[count++] = hash;
  }

  /** Wider than a String's own, under which "Aa" and "BB" are one. */
  private static long hash(String value) {
    long hash = 1;
    for (int i = 0; i < value.length(); i++) {
      hash = (hash + value.charAt(i)) * 0x9E3779B97F4A7C15L;
    }
    return hash;
  }
}
