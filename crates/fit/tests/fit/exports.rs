//! Small files in the shapes that real systems export, each with the right values.

use crate::common::{assert_noted, assert_refused, read_as};

#[track_caller]
fn assert_read(cases: &[(&str, &str, &str)]) {
    for (file, flags, expected) in cases {
        assert_eq!(read_as(file, flags), *expected, "{flags}\n{file}");
    }
}

#[test]
fn times_of_day() {
    let bare = "date,time\n2025-03-13,115\n2025-03-13,130\n2025-03-13,5\n2025-03-13,830\n\
                2025-03-13,1005\n2025-03-13,1310\n";
    let hours = "00:00=1 01:00=2 08:00=1 10:00=1 13:00=1";
    assert_read(&[
        (bare, "--date-format '%Y-%m-%d %H%M'", hours),
        (bare, "--date-format %H%M", hours),
        (bare, "", hours),
        (
            "Time,Calls\n11:30-12:00PM,25\n12:00-12:30PM,26\n12:30-1:00PM,26\n1:00-1:30PM,27\n",
            "",
            "11:00=25 12:00=52 13:00=27",
        ),
        (
            "period,arrivals\n11AM-12PM,25\n12PM-1PM,26\n1PM-2PM,27\n",
            "--time period",
            "11:00=25 12:00=26 13:00=27",
        ),
        (
            "Date,Hour,Arrivals\n2025-03-13,9,34\n2025-03-13,10,35\n2025-03-14,10,35\n",
            "",
            "09:00=34 10:00=70",
        ),
        (
            "Year,Month,Day,Hour,Patients\n2025,3,4,9,7\n2025,3,4,10,8\n",
            "",
            "09:00=7 10:00=8",
        ),
        (
            "Date,Hour,Calls\n2025-03-13,9 AM,3\n,10 AM,4\nTotal,,7\n2025-03-14,9 AM,5\n,10 AM,6\n",
            "--days fri",
            "09:00=5 10:00=6",
        ),
        (
            "date,hour ending,calls\n2025-03-13,23,3\n2025-03-13,24,4\n",
            "",
            "22:00=3 23:00=4",
        ),
        (
            "date,calls,aht\n2025-03-13,250,240\n2025-03-14,250,240\n",
            "--by 24h",
            "00:00=500 service=240",
        ),
        (
            "date,calls\n2025-03-13,250\n2025-03-14,250\n",
            "",
            "00:00=500",
        ),
        (
            "time,calls\n2025-03-13 09:29:59.998,1\n2025-03-13 09:59:59.997,2\n",
            "",
            "09:00=1 10:00=2",
        ),
        ("time\n2025-03-13 09:59:59.997\n", "", "09:00=1"),
        (
            "time\n2025-03-13T09:05:00+01:00\n",
            "--date-format %FT%T%z --time-zone UTC",
            "08:00=1",
        ),
        (
            "time,calls\n2025-03-13,3\n2025-03-13 00:30,４\n",
            "",
            "00:00=7",
        ),
        (
            "date,from,to,calls\n2025-03-13,12:30,1:00 PM,3\n2025-03-13,1:00,1:30 PM,4\n",
            "",
            "12:00=3 13:00=4",
        ),
        (
            "date;hour;calls\n45.729;9,0;3\n45.729;1E+01;4\n",
            "--date-format excel",
            "09:00=3 10:00=4",
        ),
        ("time\n1741856700\n", "", "09:00=1"),
        (
            "answered,wait\n2025-03-13 10:00:10,30\n",
            "--time 'answered - wait'",
            "09:00=1",
        ),
    ]);
    assert_refused(
        "date,hour,calls\n2025-03-13,23,3\n2025-03-13,24,4\n",
        "",
        &["--time-marks"],
    );
    assert_refused("time,calls\n11:00,5\n12:00,6\n1:00,7\n", "", &["AM and PM"]);
    assert_refused(
        "date,calls\n2025-03-03,5\n2025-03-10,6\n2025-03-17,7\n",
        "",
        &["weeks", "--interval"],
    );
}

#[test]
fn sums_and_differences_of_columns() {
    let calls = "date,arrival,answered,ended,outcome\n\
                 2025-03-13,09:05:00,09:05:10,09:09:10,served\n\
                 2025-03-13,23:57:00,23:58:00,00:02:00,served\n\
                 2025-03-13,09:31:00,,09:31:30,abandoned\n";
    let read = "09:00=2 23:00=1 service=240 patience=100";
    let counts = "time,answered,lost,talk,wrap\n9:00,25,3,240,30\n9:30,25,,240,30\n";
    assert_read(&[
        (
            calls,
            "--service 'ended - answered' --wait 'answered - arrival'",
            read,
        ),
        (calls, "--service 4-3 --wait 3-2", read),
        (calls, "", read),
        (
            counts,
            "--count 'answered + lost' --service 'talk + wrap'",
            "09:00=53 service=270",
        ),
        (
            "start,answer,end\n1741856700,1741856710,1741856950\n1741856800,0,1741856820\n",
            "",
            "09:00=2 service=240",
        ),
    ]);
    assert_refused(counts, "--service 'talk + wrp'", &["no column `wrp`"]);
}

#[test]
fn clock_times_are_never_taken_for_durations() {
    let file = "date,arrival time,service time,departure time\n\
                2025-03-13,09:05:00,09:05:10,09:09:10\n2025-03-13,09:20:00,09:20:10,09:24:10\n";
    assert_eq!(read_as(file, ""), "09:00=2 service=240");
    assert_refused(
        file,
        "--service 'service time'",
        &["clock times", "ended - answered"],
    );
    assert_refused(file.replace("departure", "other"), "", &["clock times"]);
    assert_read(&[
        (
            "arrival,stay\n09:05,3:00:00\n11:20,13:00:00\n20:00,2:00:00\n",
            "",
            "09:00=1 11:00=1 20:00=1 service=21600",
        ),
        (
            "Call Id,Date,Time,AvgTalkDuration\n5,2025-03-13,09:05:00,0:04:00\n",
            "",
            "09:00=1 service=240",
        ),
    ]);
}

#[test]
fn only_those_served_have_a_service_time() {
    let file = "time,status,wait,duration\n9:05,Answered,20,240\n9:27,No Answer,20,12\n\
                9:30,Busy,20,12\n9:33,Sent to voicemail,20,12\n9:35,Missed,20,12\n9:44,Abandoned,20,12\n";
    let read = "09:00=6 service=240 patience=120";
    assert_read(&[
        (file, "", read),
        (file, "--abandoned status=abandoned", read),
        (&file.replace("status", "Ergebnis"), "", read),
        (
            &file.replace("Busy", "Occupé"),
            "--unserved status=occupé",
            read,
        ),
        (
            "time,answered,duration\n9:05,yes,240\n9:06,no,12\n",
            "",
            "09:00=2 service=240",
        ),
    ]);
    assert_noted(
        file,
        "",
        "`Sent to voicemail` to mean neither served nor giving up",
    );
}

#[test]
fn counts_give_service_and_patience() {
    let file = "time,offered,abandoned,asa,aht\n9:00,100,10,30,240\n9:30,100,10,30,240\n";
    let totals = "time,calls,talk\n9:00,5,1000\n9:30,40,8000\n10:00,9,1800\n10:30,70,14000\n11:00,20,4000\n11:30,3,600\n";
    assert_read(&[
        (
            file,
            "--abandoned abandoned --wait asa",
            "09:00=200 service=240 patience=300",
        ),
        (
            file,
            "--count offered --abandoned abandoned --wait asa",
            "09:00=200 service=240 patience=300",
        ),
        (file, "", "09:00=200 service=240"),
        (totals, "--by 3h", "09:00=147 service=200"),
        (
            "time,calls,talk\n9:00,5,1000\n9:30,10,2000\n",
            "--durations totals",
            "09:00=15 service=200",
        ),
    ]);
    assert_refused(
        file,
        "--abandoned aht --wait asa --mean-service 1min",
        &["480 gave up, of only 200"],
    );
    assert_refused(
        file.replace(",10,", ",10%,"),
        "--abandoned abandoned",
        &["not a share"],
    );
}

#[test]
fn reports_of_a_call_centre_joined_day_by_day() {
    let report = |date: &str| {
        format!(
            "Date:,{date}\nSplit/Skill:,Sales\nTime,,,ACD Calls,Avg ACD Time,Avg ACW Time,Aban Calls,Calls Per Pos\n\
             Totals,,,46,4:00,:30,4,9\n12:30,-,1:00PM,23,4:00,:30,2,4\n1:00,-,1:30PM,23,4:00,:30,2,5\n"
        )
    };
    let both = report("3/12/2025") + &report("3/13/2025");
    assert_read(&[
        (&both, "", "12:00=50 13:00=50 service=240"),
        (
            &both,
            "--days thu --service 'Avg ACD Time + Avg ACW Time'",
            "12:00=25 13:00=25 service=270",
        ),
        (&report("3/4/2025"), "", "12:00=25 13:00=25 service=240"),
    ]);
}

#[test]
fn files_without_a_header() {
    let row =
        |time| format!("\"\",\"5\",\"900\",\"in\",\"2025-03-13 {time}\",\"x\",240,\"ANSWERED\"\n");
    let short = row("09:05:00") + &row("09:21:00");
    let asterisk = "\"\",\"5\",\"6\",\"in\",\"Doe\",\"SIP/a\",\"SIP/b\",\"Dial\",\"6,t\",\"2025-03-13 09:59:50\",\
                    \"2025-03-13 10:00:00\",\"2025-03-13 10:04:00\",250,240,\"ANSWERED\",\"DOCUMENTATION\"\n";
    let web = "192.0.2.1 - - [13/Mar/2025:09:15:03 +0000] \"GET /a,b HTTP/1.1\" 200 12 \"-\" \"a \\\"b\\\"\" 2.000\n";
    assert_read(&[
        (&short, "--time 5 --service 7", "09:00=2 service=240"),
        (&short, "", "09:00=2"),
        (asterisk, "", "09:00=1 service=240"),
        (&web.repeat(3), "", "09:00=3"),
        (web, "--service 8", "09:00=1 service=2"),
        (
            "#Version: 1.0\n#Fields: date time c-ip time-taken\n2025-03-13 09:15:03 ::1 2000\n",
            "",
            "09:00=1 service=2",
        ),
    ]);
    assert_refused(&short, "--time 9", &["no column `9`", "no header"]);
}
