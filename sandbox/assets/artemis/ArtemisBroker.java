import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.apache.activemq.artemis.core.config.impl.SecurityConfiguration;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.apache.activemq.artemis.spi.core.security.ActiveMQJAASSecurityManager;
import org.apache.activemq.artemis.spi.core.security.jaas.InVMLoginModule;

/** Runs Artemis from the broker.xml and users.properties of a directory. Each user has a role of the same name. */
public class ArtemisBroker {
  public static void main(String[] args) throws Exception {
    Path directory = Path.of(args[0]);
    Properties passwords = new Properties();
    passwords.load(Files.newBufferedReader(directory.resolve("users.properties")));
    SecurityConfiguration users = new SecurityConfiguration();
    for (String user : passwords.stringPropertyNames()) {
      users.addUser(user, passwords.getProperty(user));
      users.addRole(user, user);
    }

    EmbeddedActiveMQ broker = new EmbeddedActiveMQ();
    broker.setConfigResourcePath(directory.resolve("broker.xml").toUri().toString());
    broker.setSecurityManager(new ActiveMQJAASSecurityManager(InVMLoginModule.class.getName(), users));
    broker.start();
    // Artemis logs a failure to start, and carries on.
    if (!broker.getActiveMQServer().isActive()) System.exit(1);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(broker)));
    System.out.println("Artemis started");
    Thread.currentThread().join();
  }

  private static void stop(EmbeddedActiveMQ broker) {
    try {
      broker.stop();
    } catch (Exception error) {
      error.printStackTrace();
    }
  }
}
