package ecal.tools.foxglove;

/** A viewer's wish for a feed. It has an identity, because one that is made again gets the latched messages again. */
final class Subscription {
    /** The viewer has chosen it. */
    final int id;

    private final Viewer viewer;
    private final Feed feed;

    Subscription(Viewer viewer, Feed feed, int id) {
        this.viewer = viewer;
        this.feed = feed;
        this.id = id;
    }

    /** Returns false if the viewer has no room for it now. */
    boolean offer(long nanos, Parcel parcel) {
        return switch (parcel) {
            case Parcel.Message message ->
                !equals(viewer.subscriptions.get(feed.id)) || viewer.message(id, nanos, message.payload());
            case Parcel.Warning warning -> {
                viewer.warn("feed " + feed.id, warning.text());
                yield true;
            }
        };
    }

    void missed(long count) {
        viewer.missed(feed.topic, count);
    }
}
