package dev.spillway.ingest.source.remote;

import java.util.List;
import java.util.Map;

/** A folder as an export leaves it, which must give the same sources wherever it lies. */
final class Folders {
  static final Map<String, String> MIXED =
      Map.of(
          "a.xml", "<a/>",
          "part-0", " <b/>",
          "_SUCCESS", "",
          "_started_1", "",
          "README", "<h1>Words</h1>",
          "SHA256SUMS", "0f  a.xml",
          "a.xml.md5", "0f",
          "a.xml.adler", "0f",
          "notes", "Some words.");
  static final List<String> SOURCES = List.of("a.xml", "part-0");
  static final String PASSED_OVER = "passed over 7 files";

  private Folders() {}
}
