package millrace.flink;

import java.io.File;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.ObjectMapper;

/** The values that a script's `${NAME}` may use. */
final class Variables {
    // Managed Service for Apache Flink passes no arguments or environment, only this file.
    private static final String RUNTIME_PROPERTIES =
            System.getProperty("millrace.runtime-properties", "/etc/flink/application_properties.json");

    private Variables() {}

    /** The environment, overlaid with the managed service's property group `millrace`. */
    static Map<String, String> load() throws IOException {
        Map<String, String> variables = new HashMap<>(System.getenv());
        File file = new File(RUNTIME_PROPERTIES);
        if (!file.isFile()) {
            return variables;
        }
        for (JsonNode group : new ObjectMapper().readTree(file)) {
            if (group.path("PropertyGroupId").asText().equals("millrace")) {
                JsonNode properties = group.path("PropertyMap");
                properties.fieldNames().forEachRemaining(name -> variables.put(name, properties.get(name).asText()));
            }
        }
        return variables;
    }
}
