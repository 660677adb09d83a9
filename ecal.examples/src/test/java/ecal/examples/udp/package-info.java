/** The UDP layer against datagrams that the tests write themselves. */
@NullMarked
package ecal.examples.udp;

import org.jspecify.annotations.NullMarked;
