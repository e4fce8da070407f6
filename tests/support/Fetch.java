import java.net.URI;

/** Prints what a URL serves, trusting only the store that the javax.net.ssl properties name. */
public class Fetch {
    public static void main(String[] arguments) throws Exception {
        try (var reply = URI.create(arguments[0]).toURL().openStream()) {
            reply.transferTo(System.out);
        }
    }
}
