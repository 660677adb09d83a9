package ecal.net.udp;

/**
 * The protobuf fields of a payload message's body.
 *
 * <pre>
 * 1     command, 1 for payload
 * 5     topic: 2 host name, 3 process id, 6 publisher id, 7 topic name, 12 layer (for eCAL 5)
 * 1000  present if the publisher sends only to subscribers that have confirmed they listen; private to this library
 * 1001  the number of the message's type, unless that is 0; private too
 * 6     content: 1 filter id, 2 clock, 3 time, 6 size (for eCAL 5), 7 hash, 4 payload
 * </pre>
 */
final class PayloadFormat {
    static final int COMMAND = 1;
    static final int PAYLOAD_COMMAND = 1;
    static final int PAIRED = 1000;

    static final int TYPE = 1001;
    static final int TOPIC = 5;
    static final int HOST_NAME = 2;
    static final int PROCESS_ID = 3;
    static final int PUBLISHER_ID = 6;
    static final int TOPIC_NAME = 7;
    static final int LAYER = 12;

    static final int CONTENT = 6;
    static final int FILTER_ID = 1;
    static final int CLOCK = 2;
    static final int TIME = 3;
    static final int PAYLOAD = 4;
    static final int SIZE = 6;
    static final int HASH = 7;

    private PayloadFormat() {}
}
