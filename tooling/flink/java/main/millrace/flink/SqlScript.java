package millrace.flink;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a script into statements, since Flink's API takes one at a time, and fills in variables. */
final class SqlScript {
    private static final Pattern TOKEN = Pattern.compile(
            "--[^\\n]*+|/\\*\\+|/\\*.*?\\*/|(?:'[^']*+')++|(?:`[^`]*+`)++|\\w++|\\s++|.", Pattern.DOTALL);
    private static final Pattern VARIABLE = Pattern.compile("(\\$?)\\$\\{([A-Za-z_]\\w*)}");

    /** One statement without its semicolon. `tokens` leaves out white space and comments. */
    static final class Statement {
        final int line;
        final StringBuilder text = new StringBuilder();
        final List<String> tokens = new ArrayList<>();

        Statement(int line) {
            this.line = line;
        }

        boolean startsWith(String words) {
            return (String.join(" ", tokens) + " ").toUpperCase(Locale.ROOT).startsWith(words + " ");
        }

        private String fromEnd(int distance) {
            return distance > tokens.size() ? "" : tokens.get(tokens.size() - distance).toUpperCase(Locale.ROOT);
        }

        private boolean insideStatementSet() {
            boolean set = startsWith("EXECUTE STATEMENT SET") || startsWith("EXPLAIN STATEMENT SET");
            return set && !(fromEnd(1).equals("END") && fromEnd(2).equals(";"));
        }
    }

    private SqlScript() {}

    /** `variables` gives a variable's value, or null. They are filled in table options only. */
    static List<Statement> split(String script, UnaryOperator<String> variables) {
        List<Statement> statements = new ArrayList<>();
        Statement current = null;
        boolean inOptions = false;
        int line = 1;
        for (Matcher next = TOKEN.matcher(script); next.find(); ) {
            String token = next.group();
            boolean filler = token.isBlank() || token.startsWith("--") || (token.startsWith("/*") && !token.equals("/*+"));
            if (token.equals(";") && (current == null || !current.insideStatementSet())) {
                current = null;
            } else if (!filler) {
                if (current == null) {
                    current = new Statement(line);
                    statements.add(current);
                }
                if (token.equals("(") || token.equals(")")) {
                    inOptions = token.equals("(") && List.of("WITH", "OPTIONS").contains(current.fromEnd(1));
                }
                boolean optionValue = inOptions && current.fromEnd(1).equals("=");
                current.text.append(optionValue ? fill(token, variables, line) : token);
                current.tokens.add(token);
            } else if (current != null) {
                current.text.append(token);
            }
            line += (int) token.chars().filter(unit -> unit == '\n').count();
        }
        return statements;
    }

    static String unquote(String literal) {
        return literal.substring(1, literal.length() - 1).replace("''", "'");
    }

    private static String fill(String literal, UnaryOperator<String> variables, int line) {
        return VARIABLE.matcher(literal).replaceAll(variable -> {
            // A doubled dollar sign keeps the reference as text.
            String value = variable.group(1).isEmpty() ? variables.apply(variable.group(2)) : variable.group().substring(1);
            if (value == null) {
                throw new IllegalArgumentException("Line " + line + ": the variable " + variable.group(2) + " is not set.");
            }
            return Matcher.quoteReplacement(value.replace("'", "''"));
        });
    }
}
