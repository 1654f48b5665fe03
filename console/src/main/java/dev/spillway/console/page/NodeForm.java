package dev.spillway.console.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Undefined;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.NodeActions;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Links;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.category.Entered;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.ActionResult;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.node.NodeInfo;
import dev.spillway.indexer.node.Parameter;
import dev.spillway.indexer.tree.Node;
import java.io.IOException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The form of any action on a node, drawn from the node's info. */
public final class NodeForm {
  /** The page; {@code answer} is what a plug-in's action has said. */
  public record View(
      NodeDetails details,
      NodeInfo.Action action,
      List<Field> fields,
      String error,
      String answer) {
    /** What its button says. */
    public String verb() {
      return switch (action.name()) {
        case "update" -> "Save";
        case "create", "move", "copy", "delete", "add", "remove" -> Show.title(action.name());
        default -> action.label();
      };
    }

    public String target() {
      return link(details.node().id(), action);
    }

    public boolean destroys() {
      return action.name().matches("delete|remove");
    }
  }

  /**
   * One parameter, the text that it holds, and a digest of the text that the user has started from.
   */
  public record Field(Parameter parameter, String text, String was) {
    static Field of(Parameter parameter) {
      return new Field(parameter, textOf(parameter), digest(textOf(parameter)));
    }

    /**
     * A form cannot tell empty text from none, and changes line ends, so only what has been changed
     * is stored.
     */
    boolean isChangedIn(FormValues form) {
      return form.has(name()) && !digest(form.text(name())).equals(form.text("was." + name()));
    }

    /** Whether someone else has changed it too, since the form was sent. */
    boolean clashesWith(FormValues form) {
      return isChangedIn(form) && !was.equals(form.text("was." + name()));
    }

    public String name() {
      return "p." + parameter.name();
    }

    public boolean isUpload() {
      return parameter.type().equals("upload")
          || (parameter.type().equals("file") && !parameter.many());
    }

    public boolean isJson() {
      return parameter.many() || parameter.type().matches("json|set");
    }

    /** What it can be chosen from; nothing if it is typed. A stored value is always among them. */
    public List<String> choices() {
      List<String> given =
          parameter.type().equals("boolean") ? List.of("true", "false") : parameter.choices();
      return given.isEmpty()
          ? given
          : Stream.of(List.of(""), given, List.of(text)).flatMap(List::stream).distinct().toList();
    }

    /** A form has a limit, and a field that is left out keeps its value. */
    public boolean isTooLong() {
      return text.length() > 200_000;
    }

    /** A one-line input would drop line ends. */
    public boolean needsArea() {
      return isJson()
          || text.length() > 90
          || text.contains("\n")
          || text.contains("\r")
          || parameter.type().equals("xml");
    }

    public String hint() {
      return parameter.many()
          ? "A JSON list of " + parameter.type() + " values, as in [\"a\", \"b\"]"
          : switch (parameter.type()) {
            case "set" ->
                "A JSON list of rows, each an object with "
                    + parameter.members().stream().map(Parameter::name).collect(joining(", "));
            case "json" -> "JSON";
            case "node" -> "The id of a node; the root is " + Node.ROOT;
            case "integer" -> "A whole number";
            case "decimal", "real" -> "A number, as in 1234.50";
            case "date" -> "As in 2025-03-18";
            case "timestamp" -> "As in 2025-03-18T11:44:42Z";
            default -> "";
          };
    }
  }

  private final Backend backend;

  NodeForm(Backend backend) {
    this.backend = backend;
  }

  static String link(long id, NodeInfo.Action action) {
    return Links.to(
        "/nodes/" + id + "/form",
        "role",
        action.role(),
        "action",
        action.name(),
        "about",
        action.about());
  }

  List<Route> routes() {
    return List.of(
        Route.get("/nodes/{id}/form", call -> Pages.show(call, "nodeform", stored(call))),
        Route.post("/nodes/{id}/form", this::save));
  }

  private View stored(Call call) {
    NodeInfo info = backend.nodes().info(call.number("id"));
    FormValues query = call.query();
    NodeInfo.Action action =
        info.action(query.text("role"), query.text("action"), query.text("about"))
            .filter(found -> !found.name().matches("browse|list|content"))
            .orElseThrow(
                () ->
                    Failure.absent(
                        "this cannot be done to node " + call.number("id") + " as it is now"));
    return new View(
        info.details(), action, action.parameters().stream().map(Field::of).toList(), "", "");
  }

  private void save(Call call) throws IOException, InterruptedException {
    FormValues form = call.form();
    View stored = stored(call);
    List<Field> entered =
        stored.fields().stream()
            .map(
                field ->
                    field.isChangedIn(form)
                        ? new Field(field.parameter(), form.text(field.name()), field.was())
                        : field)
            .toList();
    long id = stored.details().node().id();
    Pages.failureOf(
            () -> {
              if (!backend.nodes().info(id).addedActions().contains(stored.action())) {
                call.redirect("/nodes/" + carryOut(stored, form));
                return;
              }
              ActionResult result =
                  backend.nodes().perform(id, stored.action().name(), entered(stored, form));
              if (result.answer().isEmpty()) {
                call.redirect("/nodes/" + id);
              } else {
                Pages.show(
                    call,
                    "nodeform",
                    new View(result.node(), stored.action(), entered, "", result.answer()));
              }
            })
        .ifPresent(
            error ->
                Pages.show(
                    call,
                    "nodeform",
                    new View(stored.details(), stored.action(), entered, error, "")));
  }

  /** Returns the node to show next. */
  private long carryOut(View view, FormValues form) throws IOException {
    Node node = view.details().node();
    NodeActions actions = new NodeActions(backend);
    Map<String, Object> values = entered(view, form);
    String about = view.action().about();
    NodeDetails result =
        switch (view.action().role() + "/" + view.action().name()) {
          case "/create" -> {
            values.putAll(Map.of("parent_id", node.id(), "type", about));
            yield actions.create(values);
          }
          case "/update" -> {
            values.put("revision", view.details().revision());
            yield actions.update(node.id(), values);
          }
          case "/move", "/copy" ->
              actions.place(node.id(), view.action().name().equals("copy"), values);
          case "/delete" -> {
            backend.nodes().delete(node.id(), form.flag("p.recursive"));
            yield backend.nodes().get(node.parentId());
          }
          case "versions/add" -> {
            form.required("p.file");
            yield actions.update(node.id(), values);
          }
          case "categories/remove" -> backend.nodes().removeCategory(node.id(), about);
          default ->
              backend.withUploads(
                  uploads -> {
                    view.fields().stream()
                        .filter(Field::isUpload)
                        .forEach(
                            field ->
                                values.computeIfPresent(
                                    field.parameter().name(),
                                    (name, unused) ->
                                        uploads.apply(form.text(field.name())).content()));
                    return backend
                        .nodes()
                        .update(
                            node.id(),
                            new NodeEdit()
                                .category(about, values)
                                .ifRevision(view.details().revision()));
                  });
        };
    return result.node().id();
  }

  private static Map<String, Object> entered(View view, FormValues form) {
    String clashes =
        view.fields().stream()
            .filter(field -> field.clashesWith(form))
            .map(field -> field.parameter().label() + " to " + Phrases.quote(field.text()))
            .collect(joining(", "));
    if (!clashes.isEmpty()) {
      throw Failure.conflict(
          "meanwhile, someone else has changed "
              + clashes
              + "\nSave again to put yours in its place.");
    }
    Map<String, Object> values = new LinkedHashMap<>();
    for (Field field : view.fields()) {
      // An action other than an update has no stored value to fall back on.
      if (field.isChangedIn(form)
          || (field.parameter().required() && !view.action().name().equals("update"))) {
        values.put(
            field.parameter().name(),
            form.optional(field.name()).<Object>map(Entered::new).orElse(Undefined.VALUE));
      }
    }
    return values;
  }

  private static String digest(String text) {
    return HexFormat.of()
        .formatHex(BlobRef.digest().digest(text.replaceAll("\r\n?", "\n").getBytes(UTF_8)), 0, 8);
  }

  private static String textOf(Parameter parameter) {
    Object value = parameter.value();
    if (value == null || value instanceof BlobRef) {
      return "";
    }
    return parameter.type().matches("json|set") && !(value instanceof Undefined)
        ? Json.indented(value)
        : Json.text(value);
  }
}
