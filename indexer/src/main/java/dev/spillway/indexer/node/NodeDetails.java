package dev.spillway.indexer.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.tree.Crumb;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Version;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * All about one node.
 *
 * @param path from the root to the node itself
 * @param categories values by category and attribute, as {@link CategoryRows} describes them
 */
public record NodeDetails(
    Node node,
    List<Crumb> path,
    Map<String, Map<String, Object>> categories,
    List<Version> versions) {
  static NodeDetails read(Handle handle, long id) {
    Tree tree = new Tree(handle);
    return new NodeDetails(
        tree.require(id), tree.path(id), CategoryRows.ofNode(handle, id), Version.of(handle, id));
  }

  /** A text that changes whenever anything does that an edit could set. */
  public String revision() {
    String content =
        Json.write(
            Arrays.asList(
                node.name(),
                node.description(),
                node.url(),
                node.originalId(),
                node.version(),
                node.extendedDataJson(),
                categories));
    return HexFormat.of().formatHex(BlobRef.digest().digest(content.getBytes(UTF_8)), 0, 8);
  }

  /** The content of a version; 0 stands for the newest. */
  public Download content(long number) {
    Version version =
        versions.stream()
            .filter(each -> each.number() == (number == 0 ? node.version() : number))
            .findFirst()
            .orElseThrow(
                () ->
                    Failure.absent(
                        "node "
                            + node.id()
                            + " has no version"
                            + (number == 0
                                ? "\nFor a file in an attribute, name the attribute."
                                : " " + number)));
    if (version.content() == null) {
      throw Failure.absent(
          "version "
              + version.number()
              + " of node "
              + node.id()
              + " was loaded without its content");
    }
    return new Download(
        version.content(), version.fileName() == null ? node.title() : version.fileName());
  }

  /**
   * The file at a path such as {@code manual}, {@code scans[2]} or {@code parts[2]/drawing}, among
   * the attributes or else in ExtendedData.
   */
  public Download file(String path) {
    BlobRef blob = files().get(path);
    if (blob == null) {
      throw Failure.absent(
          "node "
              + node.id()
              + " has no file at "
              + Phrases.quote(path)
              + "\nName an attribute of type file, or one of several, as in scans[2] or parts[1]/drawing.");
    }
    return new Download(blob, node.title() + "-" + path);
  }

  /** The files among the attributes and in ExtendedData, by their paths. */
  public Map<String, BlobRef> files() {
    Map<String, BlobRef> files = new LinkedHashMap<>();
    categories.values().forEach(values -> gather("", values, files));
    gather("", node.extendedData(), files);
    return files;
  }

  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json = node.toJson();
    json.putAll(
        Json.object(
            "path",
            Crumb.path(path),
            "categories",
            categories,
            "extended_data",
            new Json.Raw(node.extendedDataJson()),
            "versions",
            versions.stream().map(Version::toJson).toList(),
            "revision",
            revision()));
    return json;
  }

  private static void gather(String path, @Nullable Object value, Map<String, BlobRef> files) {
    if (value instanceof BlobRef blob) {
      files.putIfAbsent(path, blob);
    } else if (value instanceof Json.Raw raw) {
      gather(path, Json.parse(raw.text()), files);
    } else if (value instanceof Assoc assoc) {
      TypedValues.spilled(assoc).ifPresent(blob -> files.putIfAbsent(path, blob));
      gather(path, assoc.asMap(), files);
    } else if (value instanceof Map<?, ?> map) {
      map.forEach(
          (key, item) ->
              gather(path.isEmpty() ? String.valueOf(key) : path + "/" + key, item, files));
    } else if (value instanceof List<?> items) {
      for (int i = 0; i < items.size(); i++) {
        gather(path + "[" + (i + 1) + "]", items.get(i), files);
      }
    }
  }
}
