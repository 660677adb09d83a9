/** The UDP layer against datagrams that the tests write themselves. */
@NullMarked
package ecal.tests.udp;

import org.jspecify.annotations.NullMarked;
