package dev.spillway.console.api;

import dev.spillway.common.failure.Failure;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.NodeActions;
import dev.spillway.console.http.Call;
import dev.spillway.console.http.FormValues;
import dev.spillway.console.http.Route;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.Download;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.node.Upload;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Version;
import dev.spillway.indexer.upkeep.LooseBlobs;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Nodes, with their categories and versions. */
final class NodesApi {
  private static final String CATEGORY = "/nodes/{id}/categories/{name}";

  private final Backend backend;
  private final NodeActions actions;

  NodesApi(Backend backend) {
    this.backend = backend;
    this.actions = new NodeActions(backend);
  }

  List<Route> routes() {
    return List.of(
        Route.post("/nodes", call -> created(call, actions.create(call.object()))),
        Route.get("/nodes/{id}", call -> call.json(node(call).toJson())),
        Route.patch(
            "/nodes/{id}", call -> call.json(actions.update(id(call), call.object()).toJson())),
        Route.delete("/nodes/{id}", this::delete),
        Route.get(
            "/nodes/{id}/nodes",
            call ->
                call.list(backend.nodes().browse(id(call), call.query().browse()), Node::toJson)),
        Route.get("/nodes/{id}/info", call -> call.json(backend.nodes().info(id(call)).toJson())),
        Route.post(
            "/nodes/{id}/move",
            call -> call.json(actions.place(id(call), false, call.object()).toJson())),
        Route.post(
            "/nodes/{id}/copy",
            call -> created(call, actions.place(id(call), true, call.object()))),
        Route.post(
            "/nodes/{id}/actions/{name}",
            call ->
                call.json(
                    backend.nodes().perform(id(call), call.part("name"), call.object()).toJson())),
        Route.get("/nodes/{id}/content", this::content),
        Route.get(
            "/nodes/{id}/versions",
            call -> call.list(call.query().page().cut(node(call).versions()), Version::toJson)),
        Route.post("/nodes/{id}/versions", this::addVersion),
        Route.post(
            CATEGORY,
            call ->
                call.json(
                    backend
                        .nodes()
                        .addCategory(id(call), call.part("name"), call.object())
                        .toJson())),
        Route.patch(
            CATEGORY,
            call ->
                call.json(
                    backend
                        .nodes()
                        .updateCategory(id(call), call.part("name"), call.object())
                        .toJson())),
        Route.delete(
            CATEGORY,
            call ->
                call.json(backend.nodes().removeCategory(id(call), call.part("name")).toJson())));
  }

  private void delete(Call call) {
    call.json(
        Json.object(
            "id",
            id(call),
            "deleted",
            backend.nodes().delete(id(call), call.query().flag("recursive"))));
  }

  private void content(Call call) throws IOException {
    NodeDetails node = node(call);
    Download download =
        call.query()
            .optional("attribute")
            .map(node::file)
            .orElseGet(() -> node.content(call.query().number("version", 0)));
    download.copy(backend.blobs(), call.attachment(download.name()));
  }

  private void addVersion(Call call) throws IOException {
    long id = node(call).node().id();
    InputStream content = call.upload(backend.host().settings());
    FormValues query = call.query();
    if (!query.has("name")
        && call.header("Transfer-Encoding").isEmpty()
        && call.header("Content-Length").matches("0?")) {
      throw Failure.usage(
          "there is no body\nSend the file as the body; an empty one needs its name.");
    }
    call.status(201)
        .json(
            new LooseBlobs(backend.database())
                .guard(
                    () ->
                        backend
                            .nodes()
                            .addVersion(
                                id,
                                new Upload(
                                    backend.blobs().put(content),
                                    query.optional("name").orElse(null),
                                    query.optional("mime_type").orElse(null))))
                .toJson());
  }

  private NodeDetails node(Call call) {
    return backend.nodes().get(id(call));
  }

  private static long id(Call call) {
    return call.number("id");
  }

  private static void created(Call call, NodeDetails node) {
    call.status(201).with("Location", Api.ROOT + "/nodes/" + node.node().id()).json(node.toJson());
  }
}
