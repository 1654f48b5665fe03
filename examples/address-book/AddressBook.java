import dev.spillway.common.failure.Failure;
import dev.spillway.common.plugin.PluginSetting;
import dev.spillway.common.plugin.SettingsPlugin;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.subtype.Action;
import dev.spillway.indexer.subtype.ActionCall;
import dev.spillway.indexer.subtype.Field;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.subtype.Role;
import dev.spillway.indexer.subtype.SubtypePlugin;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Two subtypes, a role that they share, and a setting. */
public final class AddressBook implements SubtypePlugin, SettingsPlugin {
  private static final PluginSetting<String> USUAL_STATE =
      PluginSetting.text("addresses.usual_state", "", "The state of an address that names none.");

  private static final Role REVIEW =
      new Role(
          "review",
          List.of(Field.text("reviewer", "Reviewed by")),
          List.of(
              new Action(
                  "approve",
                  "Approve",
                  List.of(Field.text("by", "Your name").required()),
                  call -> call.extendedData().put("reviewer", call.parameters().get("by")))));

  @Override
  public List<PluginSetting<?>> settings() {
    return List.of(USUAL_STATE);
  }

  @Override
  public List<NodeType> subtypes() {
    return List.of(
        NodeType.named("address_book", 31000).holding("address").role(REVIEW).build(),
        NodeType.named("address", 31001)
            .field(Field.text("lastName", "Last name").required())
            .field(Field.text("firstName", "First name"))
            .field(Field.text("street", "Street"))
            .field(Field.text("city", "City"))
            .field(Field.text("state", "State"))
            .field(Field.text("zipCode", "Zip code"))
            .check(AddressBook::check)
            .action(new Action("label", "Mailing label", List.of(), AddressBook::label))
            .role(REVIEW)
            .build());
  }

  private static void check(Assoc address) {
    if (address.get("zipCode") instanceof String zip && !zip.matches("[0-9]{5}(-[0-9]{4})?")) {
      throw Failure.input("a zip code has five digits, or five and four");
    }
    if (!address.isKey("state")) {
      address.put("state", USUAL_STATE.get());
    }
  }

  private static void label(ActionCall call) {
    Assoc address = call.extendedData();
    call.answer(
        String.join(
            "\n",
            line(address, "firstName", "lastName"),
            line(address, "street"),
            line(address, "city", "state", "zipCode")));
  }

  private static String line(Assoc address, String... fields) {
    return Stream.of(fields)
        .filter(address::isKey)
        .map(field -> address.get(field).toString())
        .collect(Collectors.joining(" "));
  }
}
