package dev.spillway.ingest.request;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.settings.SourceRoute;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Url;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Gives a request of the workers the feed or mapping that {@code sources.routes} has for it. */
public final class Routes {
  private final List<SourceRoute> routes;

  public Routes(Settings settings) {
    this.routes = settings.get(KnownSettings.SOURCES_ROUTES);
  }

  /** Leaves a request as it is if it says itself how its source is to be mapped. */
  public JobRequest apply(JobRequest request) {
    return apply(request, List.of(request.source()));
  }

  /** The same for the request of several sources, if all have one route. */
  public JobRequest apply(JobRequest request, List<String> sources) {
    if (routes.isEmpty() || !couldTake(request)) {
      return request;
    }
    List<Optional<SourceRoute>> found = sources.stream().map(this::of).distinct().toList();
    return (found.size() == 1 ? found.get(0) : Optional.<SourceRoute>empty())
        .map(
            route ->
                route.toFeed()
                    ? request.intoFeed(FeedRequest.plain(route.name()))
                    : request.naming(route.name()))
        .orElse(request);
  }

  /** Whether a request leaves it to a route how its source is mapped. */
  public static boolean couldTake(JobRequest request) {
    return request.feed() == null
        && request.mapping() == null
        && request.mappingName().isEmpty()
        && request.hints().equals(Hints.NONE);
  }

  private Optional<SourceRoute> of(String source) {
    List<String> forms = formsOf(source);
    return routes.stream()
        .filter(
            route ->
                startsOf(route)
                    .anyMatch(start -> forms.stream().anyMatch(form -> starts(form, start))))
        .max(Comparator.comparingInt(route -> comparable(route.start()).length()));
  }

  /** A route that names no user is for all users. */
  private static List<String> formsOf(String source) {
    String whole = comparable(source);
    return List.of(whole, whole.replaceFirst("^(\\w+://)[^/]*@", "$1"));
  }

  /** The members of an archive are known by its real path, so links in a route are followed too. */
  private static Stream<String> startsOf(SourceRoute route) {
    try {
      String start = comparable(route.start());
      return Locations.isRemote(start)
          ? Stream.of(start)
          : Stream.of(
              start,
              comparable(AllowList.nearestReal(Path.of(start)) + (start.endsWith("/") ? "/" : "")));
    } catch (Failure wrong) {
      throw Failure.usage(KnownSettings.SOURCES_ROUTES.key() + ": " + wrong.getMessage());
    }
  }

  /** So "prices" does not take "prices-old", and "prices_" takes "prices_1.xml". */
  private static boolean starts(String location, String start) {
    return location.startsWith(start)
        && (!Character.isLetterOrDigit(start.codePointBefore(start.length()))
            || location.substring(start.length()).matches("(?s)(!?/.*|\\?.*)?"));
  }

  private static String comparable(String location) {
    if (Locations.isRemote(location)) {
      return location.startsWith(BlobRef.SCHEME) ? location : Url.parse(location).whole();
    }
    String path = Locations.pathOf(location).normalize().toString();
    return location.endsWith("/") && !path.endsWith("/") ? path + "/" : path;
  }
}
