package ecal.tools.monitor;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Keeps other web sites, which the user's browser can send to loopback too, away from the monitor. */
final class Guard {
    /** Any port, so that a tunnel works. A name that was rebound to loopback fails here. */
    private static final Pattern LOOPBACK =
            Pattern.compile("(localhost|127\\.0\\.0\\.1|\\[::1])(:[0-9]{1,5})?", Pattern.CASE_INSENSITIVE);

    private static final String POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:;"
                    + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
                    + " require-trusted-types-for 'script'; trusted-types 'none'";

    private Guard() {}

    /** Sets the protective headers of the response, and throws a {@link Refusal} unless the request may be served. */
    static void admit(HttpExchange exchange) {
        Headers response = exchange.getResponseHeaders();
        response.set("Content-Security-Policy", POLICY);
        response.set("X-Content-Type-Options", "nosniff");
        response.set("Cross-Origin-Resource-Policy", "same-origin");
        response.set("Referrer-Policy", "no-referrer");
        response.set("Cache-Control", "no-store");

        Headers request = exchange.getRequestHeaders();
        List<String> hosts = request.getOrDefault("Host", List.of());
        if (hosts.size() != 1 || !LOOPBACK.matcher(hosts.getFirst()).matches()) {
            throw new Refusal(403, "The monitor answers only to the names localhost, 127.0.0.1 and [::1].");
        }
        String ownOrigin = "http://" + hosts.getFirst();
        boolean foreignOrigin =
                !request.getOrDefault("Origin", List.of()).stream().allMatch(ownOrigin::equalsIgnoreCase);
        // An image or a link sends no Origin, yet could start a subscription.
        boolean foreignSite =
                !Set.of("same-origin", "none").containsAll(request.getOrDefault("Sec-Fetch-Site", List.of()));
        if (foreignOrigin || foreignSite) {
            throw new Refusal(403, "The monitor refuses requests from other sites. Put its URL in the address bar.");
        }
        if (!Set.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
            response.set("Allow", "GET, HEAD");
            throw new Refusal(405, "The monitor is read-only.");
        }
    }
}
