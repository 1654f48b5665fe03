package dev.spillway.ingest.dialect;

import java.util.List;
import java.util.Optional;

/** The formats that Spillway knows. */
public final class Dialects {
  public static final List<Dialect> ALL = List.of(new Excel2003(), new FileMaker(), new Plist());

  private Dialects() {}

  public static Optional<Dialect> named(String label) {
    return ALL.stream().filter(dialect -> dialect.label().equals(label)).findFirst();
  }

  public static Optional<Dialect> withRoot(String localName) {
    return ALL.stream().filter(dialect -> dialect.root().equals(localName)).findFirst();
  }
}
