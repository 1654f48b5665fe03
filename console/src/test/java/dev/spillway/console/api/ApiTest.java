package dev.spillway.console.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.indexer.json.Json;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ApiTest {
  @Test
  void theDescriptionIsValidOpenApi() throws IOException {
    SwaggerParseResult parsed = new OpenAPIV3Parser().readContents(Json.write(Api.description()));
    assertThat(parsed.getMessages()).isEmpty();
    assertThat(parsed.getOpenAPI().getPaths()).containsKey("/nodes/{id}/nodes");
  }
}
