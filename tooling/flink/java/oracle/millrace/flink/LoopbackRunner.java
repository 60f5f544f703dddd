package millrace.flink;

import org.apache.flink.configuration.Configuration;

/**
 * Runs job files through the runner on a loopback cluster, one after another, each to its end.
 * Arguments: the parallelism, then the files.
 */
public final class LoopbackRunner {
    public static void main(String[] args) throws Exception {
        int parallelism = Integer.parseInt(args[0]);
        try (LoopbackCluster cluster = new LoopbackCluster(parallelism * 4)) {
            for (int file = 1; file < args.length; file++) {
                Configuration config = cluster.clientConfig();
                config.setString("parallelism.default", args[0]);
                config.setString("restart-strategy.type", "none");
                JobRunner.run(args[file], Variables.load(), config);
                cluster.awaitJobs();
            }
        } catch (Throwable error) {
            error.printStackTrace();
            System.exit(1);
        }
        System.exit(0);
    }
}
