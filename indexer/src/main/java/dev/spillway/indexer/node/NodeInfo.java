package dev.spillway.indexer.node;

import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Subtypes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a node has, and what can be done to it. */
public record NodeInfo(NodeDetails details, List<Parameter> properties, List<Action> actions) {
  /**
   * One thing that can be done.
   *
   * @param role {@code categories}, {@code versions}, one of a plug-in, or empty for the node's own
   * @param about the subtype that is created, or the category; else empty
   */
  public record Action(
      String role, String name, String about, String label, List<Parameter> parameters) {
    Map<String, @Nullable Object> toJson() {
      Map<String, @Nullable Object> json = Json.object("action", name, "label", label);
      if (!about.isEmpty()) {
        json.put(role.isEmpty() ? "type" : "category", about);
      }
      json.put("parameters", parameters.stream().map(Parameter::toJson).toList());
      return json;
    }
  }

  private static final Parameter FILE = Parameter.of("file", "File", "upload", null);

  static NodeInfo of(NodeDetails details, List<Category> categories) {
    Node node = details.node();
    List<Parameter> editable = editable(node.subtype(), node);
    List<Parameter> properties =
        new ArrayList<>(
            List.of(
                Parameter.of("id", "Id", "node", node.id()),
                Parameter.of("parent_id", "Parent", "node", node.parentId()),
                Parameter.of("subtype", "Subtype", "integer", node.subtype()),
                Parameter.of("collection", "Collection", "text", node.collection()),
                Parameter.of("key", "Key", "text", node.key()),
                Parameter.of("created", "Created", "timestamp", node.created()),
                Parameter.of("modified", "Modified", "timestamp", node.modified())));
    properties.addAll(editable);
    List<Action> actions = new ArrayList<>(List.of(new Action("", "update", "", "Edit", editable)));
    if (node.isContainer() || node.children() > 0) {
      actions.add(browse());
    }
    addable(node).forEach(type -> actions.add(create(type)));
    Subtypes.added(node.subtype()).ifPresent(type -> actions.addAll(ofPlugin(type)));
    if (node.id() != Node.ROOT) {
      List<Parameter> target =
          List.of(
              Parameter.of("parent_id", "Into node", "node", node.parentId()).needed(),
              Parameter.of("name", "New name", "text", null));
      actions.add(new Action("", "move", "", "Move", target));
      actions.add(new Action("", "copy", "", "Copy", target));
      actions.add(
          new Action(
              "",
              "delete",
              "",
              "Delete",
              node.children() == 0
                  ? List.of()
                  : List.of(
                      Parameter.of("recursive", "With all that it holds", "boolean", false))));
    }
    actions.add(new Action("categories", "list", "", "Categories", List.of()));
    categories.forEach(
        category ->
            actions.addAll(ofCategory(category, details.categories().get(category.name()))));
    if (Subtypes.hasVersions(node.subtype()) || node.version() > 0) {
      actions.add(new Action("versions", "list", "", "Versions", List.of()));
      actions.add(
          new Action(
              "versions",
              "content",
              "",
              "Download",
              List.of(Parameter.of("version", "Version", "integer", node.version()))));
    }
    if (Subtypes.hasVersions(node.subtype())) {
      actions.add(
          new Action(
              "versions",
              "add",
              "",
              "Add a version",
              List.of(FILE.needed(), Parameter.of("mime_type", "MIME type", "text", null))));
    }
    return new NodeInfo(details, properties, actions);
  }

  /** Those that a plug-in has added, which {@link Nodes#perform} runs. */
  public List<Action> addedActions() {
    return Subtypes.added(details.node().subtype()).map(NodeInfo::ofPlugin).orElse(List.of());
  }

  public Optional<Action> action(String role, String name, String about) {
    return actions.stream()
        .filter(
            action ->
                action.role().equals(role)
                    && action.name().equals(name)
                    && action.about().equals(about))
        .findFirst();
  }

  public Map<String, @Nullable Object> toJson() {
    Map<String, List<Object>> roles = new LinkedHashMap<>();
    actions.forEach(
        action ->
            roles.computeIfAbsent(action.role(), unused -> new ArrayList<>()).add(action.toJson()));
    Node node = details.node();
    return Json.object(
        "id",
        node.id(),
        "subtype",
        node.subtype(),
        "type",
        Subtype.label(node.subtype()),
        "revision",
        details.revision(),
        "properties",
        properties.stream().map(Parameter::toJson).toList(),
        "addable_types",
        addable(node),
        "actions",
        roles.remove(""),
        "roles",
        roles);
  }

  private static List<String> addable(Node parent) {
    return Subtypes.all().entrySet().stream()
        .filter(type -> parent.canHold(type.getValue()))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static Action create(String type) {
    int number = Subtypes.numberOf(type);
    List<Parameter> parameters = editable(number, null);
    if (Subtypes.hasVersions(number)) {
      parameters.add(1, FILE);
    }
    String label =
        Subtypes.added(number)
            .map(NodeType::label)
            .orElse(number == Subtype.URL.number() ? "URL" : type);
    return new Action("", "create", type, "New " + label, parameters);
  }

  private static List<Action> ofPlugin(NodeType type) {
    return Stream.concat(
            type.actions().stream().map(action -> Map.entry("", action)),
            type.roles().stream()
                .flatMap(
                    role -> role.actions().stream().map(action -> Map.entry(role.name(), action))))
        .map(
            own ->
                new Action(
                    own.getKey(),
                    own.getValue().name(),
                    "",
                    own.getValue().label(),
                    Parameter.of(own.getValue().parameters(), new Assoc())))
        .toList();
  }

  private static List<Parameter> editable(int subtype, @Nullable Node node) {
    Parameter name = Parameter.of("name", "Name", "text", node == null ? null : node.name());
    List<Parameter> parameters =
        new ArrayList<>(List.of(node != null && node.is(Subtype.RECORD) ? name : name.needed()));
    if (subtype == Subtype.URL.number()) {
      parameters.add(Parameter.of("url", "URL", "text", node == null ? null : node.url()).needed());
    } else if (subtype == Subtype.SHORTCUT.number()) {
      parameters.add(
          Parameter.of(
                  "original_id",
                  "Points to node",
                  "node",
                  node == null || node.originalId() == 0 ? null : (Object) node.originalId())
              .needed());
    }
    Subtypes.added(subtype)
        .ifPresent(
            type ->
                parameters.addAll(
                    Parameter.of(type.fields(), node == null ? new Assoc() : node.extendedData())));
    parameters.add(
        Parameter.of(
            "description", "Description", "text", node == null ? null : node.description()));
    parameters.add(
        Parameter.of(
            "extended_data",
            "ExtendedData",
            "json",
            node == null ? null : new Json.Raw(node.extendedDataJson())));
    return parameters;
  }

  private static Action browse() {
    return new Action(
        "",
        "browse",
        "",
        "Browse",
        List.of(
            Parameter.of("page", "Page", "integer", Page.Wanted.FIRST.page()),
            Parameter.of("limit", "Items a page", "integer", Page.Wanted.FIRST.limit()),
            Parameter.of("sort", "Sort by", "text", Browse.FIRST.sort())
                .oneOf(Browse.SORTS.stream().flatMap(sort -> Stream.of(sort, "-" + sort)).toList()),
            Parameter.of("name", "Name like", "text", null),
            Parameter.of("type", "Subtype", "text", null)
                .oneOf(List.copyOf(Subtypes.all().keySet()))));
  }

  private static List<Action> ofCategory(Category category, @Nullable Map<String, Object> values) {
    String name = category.name();
    return values == null
        ? List.of(
            new Action(
                "categories", "add", name, "Add " + name, Parameter.of(category, "", Map.of())))
        : List.of(
            new Action(
                "categories", "update", name, "Edit " + name, Parameter.of(category, "", values)),
            new Action("categories", "remove", name, "Remove " + name, List.of()));
  }
}
