% A ward's roster for one month, which starts on a Monday.
% Instance: nurses(N), days(D), cover(Shift,Nurses), away(Nurse,Day), wish(Nurse,Day).
nurse(1..N) :- nurses(N).
day(1..D) :- days(D).

%@rule one_shift
{ work(N,D,S) : cover(S,_) } 1 :- nurse(N), day(D), not away(N,D).
on(N,D) :- work(N,D,_).

%@rule staffed
:- day(D), cover(S,K), not K { work(N,D,S) : nurse(N) } K.

% Rest: no earlier start than the day before, and at most five days running.
:- work(N,D,late), work(N,D+1,early).
:- work(N,D,night), on(N,D+1), not work(N,D+1,night).
:- on(N,D), on(N,E) : E = D+1..D+5.

% First, nobody should work more than three nights in a week.
:~ nurse(N), day(D), D \ 7 = 1, 4 { work(N,D..D+6,night) }. [1@2,N,D]

% Then: wishes for a day off, whole weekends, and no single day on or off.
:~ wish(N,D), on(N,D). [3@1,wish,N,D]
:~ nurse(N), day(D), D \ 7 = 6, 1 { on(N,D); on(N,D+1) } 1. [2@1,weekend,N,D]
:~ day(D-1), day(D+1), on(N,D), not on(N,D-1), not on(N,D+1). [1@1,single,N,D]
:~ on(N,D-1), on(N,D+1), not on(N,D), day(D). [1@1,single,N,D]

#show work/3.
