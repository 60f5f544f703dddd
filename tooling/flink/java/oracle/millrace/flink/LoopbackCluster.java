package millrace.flink;

import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;

/** One Flink cluster on 127.0.0.1 for many jobs, since starting a cluster costs more than a small job. */
final class LoopbackCluster implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private final MiniCluster cluster;

    LoopbackCluster(int slots) throws Exception {
        Configuration config = new Configuration();
        for (String key : new String[] {
            "jobmanager.bind-host", "jobmanager.rpc.address", "taskmanager.bind-host",
            "taskmanager.host", "rest.bind-address", "rest.address"
        }) {
            config.setString(key, HOST);
        }
        config.setString("rest.bind-port", "0");
        cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(config)
                .setCommonBindAddress(HOST)
                .setNumSlotsPerTaskManager(slots)
                .build());
        cluster.start();
    }

    /** Settings that submit jobs to this cluster. */
    Configuration clientConfig() throws Exception {
        Configuration config = new Configuration();
        config.setString("execution.target", "remote");
        config.setString("rest.address", HOST);
        config.setString("rest.port", String.valueOf(cluster.getRestAddress().get().getPort()));
        return config;
    }

    /** Waits for every job submitted so far, and throws if one failed. */
    void awaitJobs() throws Exception {
        for (JobStatusMessage job : cluster.listJobs().get()) {
            cluster.requestJobResult(job.getJobId()).get().toJobExecutionResult(getClass().getClassLoader());
        }
    }

    @Override
    public void close() throws Exception {
        cluster.close();
    }
}
