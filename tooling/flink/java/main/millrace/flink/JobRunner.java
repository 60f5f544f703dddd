package millrace.flink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import millrace.flink.SqlScript.Statement;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.fs.Path;
import org.apache.flink.table.api.StatementSet;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;

/** Runs a job file on the Flink cluster that started this jar. */
public final class JobRunner {
    private static final String JOB_VARIABLE = "MILLRACE_JOB";
    private static final List<String> PRINTED = List.of("SELECT", "WITH", "VALUES", "SHOW", "DESCRIBE", "DESC", "EXPLAIN");

    private final TableEnvironment env;
    /** Collects INSERTs between `BEGIN STATEMENT SET` and `END`, which only Flink's SQL client knows. */
    private StatementSet openSet;

    private JobRunner(TableEnvironment env) {
        this.env = env;
    }

    /** The file is the first argument, or else the variable MILLRACE_JOB: a path or a URL such as s3://. */
    public static void main(String[] args) throws Exception {
        Map<String, String> variables = Variables.load();
        String location = args.length > 0 ? args[0] : variables.get(JOB_VARIABLE);
        if (location == null) {
            throw new IllegalArgumentException("Name the job file in the first argument, or in " + JOB_VARIABLE + ".");
        }
        run(location, variables, new Configuration());
    }

    static void run(String location, Map<String, String> variables, Configuration config) throws IOException {
        List<Statement> statements = SqlScript.split(read(new Path(location)), variables::get);
        // Flink takes this one setting only before the environment exists.
        statements.stream()
                .filter(statement -> statement.startsWith("SET 'EXECUTION.RUNTIME-MODE' ="))
                .forEach(statement -> config.setString("execution.runtime-mode", SqlScript.unquote(statement.tokens.get(3))));
        new JobRunner(TableEnvironment.create(config)).executeAll(location, statements);
    }

    private void executeAll(String location, List<Statement> statements) {
        for (Statement statement : statements) {
            try {
                execute(statement);
            } catch (RuntimeException cause) {
                throw new IllegalStateException(location + ", line " + statement.line + ": the statement failed.", cause);
            }
        }
        if (openSet != null) {
            throw new IllegalArgumentException(location + ": BEGIN STATEMENT SET has no END.");
        }
    }

    private static String read(Path path) throws IOException {
        try (InputStream in = path.getFileSystem().open(path)) {
            return new String(in.readAllBytes(), UTF_8).replaceFirst("^\\uFEFF", "");
        }
    }

    private void execute(Statement statement) {
        List<String> tokens = statement.tokens;
        if (statement.startsWith("SET") && tokens.size() == 4) {
            env.getConfig().set(SqlScript.unquote(tokens.get(1)), SqlScript.unquote(tokens.get(3)));
        } else if (statement.startsWith("RESET") && tokens.size() == 2) {
            env.getConfig().getConfiguration().removeKey(SqlScript.unquote(tokens.get(1)));
        } else if (statement.startsWith("BEGIN STATEMENT SET")) {
            openSet = env.createStatementSet();
        } else if (openSet == null) {
            TableResult result = env.executeSql(statement.text.toString());
            if (PRINTED.stream().anyMatch(statement::startsWith)) {
                result.print();
            }
        } else if (statement.startsWith("END")) {
            openSet.execute();
            openSet = null;
        } else {
            openSet.addInsertSql(statement.text.toString());
        }
    }
}
