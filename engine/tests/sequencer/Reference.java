import java.io.File;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import javax.sound.midi.*;

/**
 * Plays songs through the JDK's sequencer, for jdk.rs. Each argument is
 * "file|from|loop start|loop end|muted track|solo tracks...". Each gives one line: the length in
 * ticks and in microseconds, then the track, tick, channel and key of every note-on that was sent.
 */
public class Reference {
    public static void main(String[] cases) throws Exception {
        List<Run> runs = new ArrayList<>();
        for (String one : cases) {
            runs.add(new Run(one.split("\\|")));
        }
        for (Run run : runs) {
            run.ended.await();
            run.sequencer.close();
            System.out.println(run.line);
        }
    }

    static class Run implements Receiver {
        final Sequencer sequencer = MidiSystem.getSequencer(false);
        final CountDownLatch ended = new CountDownLatch(1);
        final StringBuffer line = new StringBuffer();
        /** Where each message stands. The sequencer sends plain ShortMessages without copying. */
        final Map<MidiMessage, String> places = new IdentityHashMap<>();

        Run(String[] fields) throws Exception {
            Sequence file = MidiSystem.getSequence(new File(fields[0]));
            Sequence song = new Sequence(file.getDivisionType(), file.getResolution());
            Track[] tracks = file.getTracks();
            for (int track = 0; track < tracks.length; track++) {
                Track copy = song.createTrack();
                for (int index = 0; index < tracks[track].size(); index++) {
                    MidiEvent event = tracks[track].get(index);
                    MidiMessage message = event.getMessage();
                    if (message instanceof ShortMessage read) {
                        message = new ShortMessage(read.getStatus(), read.getData1(), read.getData2());
                    }
                    copy.add(new MidiEvent(message, event.getTick()));
                    places.put(message, " " + track + " " + event.getTick());
                }
            }
            sequencer.open();
            sequencer.setSequence(song);
            line.append(sequencer.getTickLength() + " " + sequencer.getMicrosecondLength());
            sequencer.getTransmitter().setReceiver(this);
            sequencer.addMetaEventListener(meta -> {
                if (meta.getType() == 0x2F) {
                    ended.countDown();
                }
            });
            sequencer.setLoopStartPoint(Long.parseLong(fields[2]));
            sequencer.setLoopEndPoint(Long.parseLong(fields[3]));
            sequencer.setLoopCount(2);
            sequencer.setTrackMute(Integer.parseInt(fields[4]), true);
            for (int field = 5; field < fields.length; field++) {
                sequencer.setTrackSolo(Integer.parseInt(fields[field]), true);
            }
            sequencer.setTickPosition(Long.parseLong(fields[1]));
            sequencer.setTempoFactor(20);
            sequencer.start();
        }

        @Override
        public void send(MidiMessage message, long time) {
            if (message instanceof ShortMessage note
                    && note.getCommand() == ShortMessage.NOTE_ON
                    && note.getData2() > 0) {
                line.append(places.get(message) + " " + note.getChannel() + " " + note.getData1());
            }
        }

        @Override
        public void close() {}
    }
}
