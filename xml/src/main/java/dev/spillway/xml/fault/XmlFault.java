package dev.spillway.xml.fault;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.Reader;
import java.util.stream.Stream;

/** XML that cannot be read: its place, its real cause, and the way out if there is one. */
public final class XmlFault extends IOException {
  private final Place place;
  private final String problem;
  private final String remedy;
  private final String excerpt;

  /** Creates a fault; {@code remedy} is a whole sentence, or empty. */
  public XmlFault(Place place, String problem, String remedy) {
    this(place, problem, remedy, "");
  }

  private XmlFault(Place place, String problem, String remedy, String excerpt) {
    super(remedy.isEmpty() ? problem : problem + "\n" + remedy);
    this.place = place;
    this.problem = problem;
    this.remedy = remedy;
    this.excerpt = excerpt;
  }

  public Place place() {
    return place;
  }

  public String problem() {
    return problem;
  }

  public String remedy() {
    return remedy;
  }

  /** The faulty line with a mark under the place, or nothing if the text was no longer at hand. */
  public String excerpt() {
    return excerpt;
  }

  /** The problem, and on a second line the remedy. */
  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }

  /** Returns this fault with an excerpt from a text that begins at {@code start}. */
  public XmlFault showing(Reader text, Place start) throws IOException {
    return new XmlFault(place, problem, remedy, Excerpt.of(text, start, place));
  }

  /** Says where, what and what to do, for a source of this name. */
  public String describe(String source) {
    return Stream.of(
            source + ":" + place.line() + ":" + place.column() + ": " + problem, excerpt, remedy)
        .filter(part -> !part.isEmpty())
        .collect(joining("\n"));
  }
}
