package dev.spillway.loadtests.report;

import java.util.Formatter;
import java.util.Locale;

/** Prints a line of results, the same in every locale. */
public final class Say {
  private Say() {}

  public static void line(String format, Object... values) {
    System.out.println(new Formatter(Locale.ROOT).format(format, values));
  }
}
