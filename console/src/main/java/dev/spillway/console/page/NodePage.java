package dev.spillway.console.page;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Assoc;
import dev.spillway.console.api.Api;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.NodeInfo;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Subtypes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One node, with a page of its children. */
public final class NodePage {
  /** The page; {@code children} is null for a node that can have none. */
  public record View(
      NodeInfo info,
      @Nullable Page<Node> children,
      FormValues query,
      List<Shown> categories,
      String extendedData) {
    public Node node() {
      return info.details().node();
    }

    /** The actions of a role and name, or of any of several. */
    public List<NodeInfo.Action> actions(String role, String... names) {
      return info.actions().stream()
          .filter(action -> action.role().equals(role) && List.of(names).contains(action.name()))
          .toList();
    }

    /** The values of a plug-in's fields, by their labels. */
    public Map<String, @Nullable String> fields() {
      Map<String, @Nullable String> values = new LinkedHashMap<>();
      Assoc all = node().extendedData();
      Subtypes.added(node().subtype())
          .ifPresent(
              type ->
                  type.fields()
                      .forEach(
                          field ->
                              values.put(
                                  field.label(),
                                  all.isKey(field.name())
                                      ? Show.cell(all.get(field.name()), LONGEST_VALUE)
                                      : null)));
      return values;
    }

    public String form(NodeInfo.Action action) {
      return NodeForm.link(node().id(), action);
    }

    public String download(String parameter, String value) {
      return Links.to(Api.ROOT + "/nodes/" + node().id() + "/content", parameter, value);
    }

    /** A URL that is safe to follow; "javascript:" is not. */
    public boolean hasWebUrl() {
      return node().url() != null && node().url().matches("(?i)https?://\\S+");
    }
  }

  /** The values of one category. */
  public record Shown(String name, Map<String, @Nullable String> values, List<Grid> sets) {}

  private static final int LONGEST_VALUE = 5000;
  private static final int LONGEST_JSON = 100_000;
  private static final int SET_ROWS = 200;

  private final Backend backend;

  NodePage(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get("/nodes", call -> call.redirect("/nodes/" + Node.ROOT)),
        Route.get("/nodes/{id}", this::show));
  }

  private void show(Call call) {
    NodeInfo info = backend.nodes().info(call.number("id"));
    Node node = info.details().node();
    boolean lists = node.children() > 0 || (node.isContainer() && !node.is(Subtype.RECORD));
    String json = node.extendedDataJson();
    Pages.show(
        call,
        "node",
        new View(
            info,
            lists ? backend.nodes().browse(node.id(), call.query().browse()) : null,
            call.query(),
            info.details().categories().entrySet().stream()
                .map(category -> shown(category.getKey(), category.getValue()))
                .toList(),
            json.equals("{}")
                ? ""
                : Show.clip(
                    json.length() > LONGEST_JSON ? json : Json.indented(new Json.Raw(json)),
                    LONGEST_JSON)));
  }

  private static Shown shown(String name, Map<String, Object> values) {
    Map<String, @Nullable String> own = new LinkedHashMap<>();
    List<Grid> sets = new ArrayList<>();
    values.forEach(
        (attribute, value) -> {
          if (value instanceof List<?> rows
              && !rows.isEmpty()
              && rows.get(0) instanceof Map<?, ?>) {
            addSet(attribute, rows, sets);
          } else {
            own.put(attribute, Show.cell(value, LONGEST_VALUE));
          }
        });
    return new Shown(name, own, sets);
  }

  /**
   * Adds a table of a set's rows, and then one for each set inside it, whose rows say which row
   * they are in.
   */
  private static void addSet(String path, List<?> rows, List<Grid> grids) {
    List<Map<Object, @Nullable Object>> shown = new ArrayList<>();
    Map<Object, List<Object>> inner = new LinkedHashMap<>();
    for (Object row : rows.subList(0, Math.min(rows.size(), SET_ROWS))) {
      Map<Object, @Nullable Object> cells = new LinkedHashMap<>((Map<?, ?>) row);
      shown.add(cells);
      cells.replaceAll(
          (member, value) -> {
            if (!(value instanceof List<?> innerRows
                && !innerRows.isEmpty()
                && innerRows.get(0) instanceof Map<?, ?>)) {
              return value;
            }
            for (Object innerRow : innerRows) {
              Map<Object, @Nullable Object> placed =
                  new LinkedHashMap<>(Map.of("(row of " + path + ")", shown.size()));
              placed.putAll((Map<?, ?>) innerRow);
              inner.computeIfAbsent(member, unused -> new ArrayList<>()).add(placed);
            }
            return Phrases.count(innerRows.size(), "row");
          });
    }
    grids.add(
        Grid.of(
            path
                + (rows.size() > SET_ROWS
                    ? " (the first " + SET_ROWS + " of " + Phrases.number(rows.size()) + ")"
                    : ""),
            shown,
            LONGEST_VALUE / 10));
    inner.forEach((member, innerRows) -> addSet(path + "/" + member, innerRows, grids));
  }
}
