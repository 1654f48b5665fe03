package dev.spillway.indexer.copy;

import dev.spillway.common.wire.WireWriter;

/** Writes a decimal as PostgreSQL's numeric: groups of four digits, aligned at the point. */
final class BinaryNumeric {
  private static final int NEGATIVE = 0x4000;

  private BinaryNumeric() {}

  /** Takes ASCII digits with an optional minus and point. The server strips zero groups itself. */
  static void write(byte[] text, int from, int to, WireWriter out) {
    boolean negative = text[from] == '-';
    int first = negative ? from + 1 : from;
    int point = first;
    while (point < to && text[point] != '.') {
      point++;
    }
    int scale = Math.max(0, to - point - 1);
    int groupsBefore = (point - first + 3) / 4;
    int groups = groupsBefore + (scale + 3) / 4;
    out.bigEndian(8 + 2L * groups, 4).bigEndian(groups, 2).bigEndian(groupsBefore - 1L, 2);
    out.bigEndian(negative ? NEGATIVE : 0, 2).bigEndian(scale, 2);
    for (int group = 0; group < groups; group++) {
      int start = point + 4 * (group - groupsBefore) + (group < groupsBefore ? 0 : 1);
      int value = 0;
      for (int i = start; i < start + 4; i++) {
        value = 10 * value + (i >= first && i < to ? text[i] - '0' : 0);
      }
      out.bigEndian(value, 2);
    }
  }
}
