//! A day's riders on an edited timetable.
