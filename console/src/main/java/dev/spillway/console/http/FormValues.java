package dev.spillway.console.http;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.Entered;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.database.Like;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.node.Browse;
import dev.spillway.indexer.search.Search;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.UrlEncoded;

/** The values of a query or a form. One that is absent is empty. */
public final class FormValues {
  private static final int LARGEST_PAGE = 1000;

  private final Fields fields = new Fields(true);

  /** Javalin would pass over a value that is badly encoded, and so over a filter. */
  FormValues(String encoded) {
    try {
      UrlEncoded.decodeUtf8To(encoded, 0, encoded.length(), fields);
    } catch (IllegalArgumentException e) {
      throw Failure.usage("the parameters are not percent-encoded UTF-8\nWrite % as %25.");
    }
    if (encoded.contains("%00") || encoded.contains("\0")) {
      throw Failure.usage("a parameter has a NUL character");
    }
  }

  public Set<String> names() {
    return fields.getNames();
  }

  public void allowOnly(String... known) {
    for (String name : names()) {
      if (!List.of(known).contains(name)) {
        throw Failure.usage(
            "there is no parameter "
                + Phrases.quote(name)
                + "\n"
                + Suggestion.offer(name, List.of(known)));
      }
    }
  }

  public boolean has(String name) {
    return fields.get(name) != null;
  }

  /** A browser sends each line end as CR LF, whatever it was. */
  public String text(String name) {
    return requireNonNullElse(fields.getValue(name), "").replace("\r\n", "\n");
  }

  public List<String> all(String name) {
    return fields.getValuesOrEmpty(name);
  }

  public Optional<String> optional(String name) {
    return Optional.of(text(name)).filter(text -> !text.isEmpty());
  }

  public String required(String name) {
    return optional(name)
        .orElseThrow(() -> Failure.usage("the parameter \"" + name + "\" is missing"));
  }

  public boolean flag(String name) {
    return Boolean.parseBoolean(
        TypedValues.text(AttributeType.BOOLEAN, new Entered(text(name)), name));
  }

  public long number(String name, long otherwise) {
    String digits = TypedValues.text(AttributeType.INTEGER, new Entered(text(name)), name);
    return digits == null ? otherwise : Long.parseLong(digits);
  }

  /** Reads {@code page} and {@code limit}. */
  public Page.Wanted page() {
    return page(Page.Wanted.FIRST.limit());
  }

  public Page.Wanted page(int usualLimit) {
    long limit = number("limit", usualLimit);
    if (limit < 1 || limit > LARGEST_PAGE) {
      throw Failure.usage("limit must be from 1 to " + Phrases.number(LARGEST_PAGE));
    }
    return new Page.Wanted(number("page", 1), (int) limit);
  }

  /** Reads the states of jobs, by default all. */
  public Set<JobStatus.State> states() {
    Set<JobStatus.State> states = EnumSet.allOf(JobStatus.State.class);
    List<String> labels = states.stream().map(JobStatus.State::label).toList();
    optional("state")
        .ifPresent(
            given -> {
              List<String> wanted = List.of(given.split(",", -1));
              for (String label : wanted) {
                if (!labels.contains(label)) {
                  throw Failure.usage(
                      "there is no state "
                          + Phrases.quote(label)
                          + "\n"
                          + Suggestion.offer(label, labels));
                }
              }
              states.removeIf(state -> !wanted.contains(state.label()));
            });
    return states;
  }

  /** Reads which children of a node are wanted. */
  public Browse browse() {
    return new Browse(
            page(),
            optional("sort").orElse(Browse.FIRST.sort()),
            optional("name").map(Like::new).orElse(null),
            null)
        .ofType(optional("type").orElse(null));
  }

  /** Reads a search, if there is a pattern. */
  public Optional<Search> search() {
    return optional("pattern")
        .map(
            pattern ->
                new Search(
                    required("category"),
                    new Like(pattern),
                    optional("attribute").orElse(null),
                    flag("names"),
                    flag("extended_data"),
                    optional("path").orElse(null)));
  }
}
