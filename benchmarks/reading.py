"""The pages of the example plan, and its search."""

from benchmarks.support import gateway, percentile, running_site, seconds, show

PAGES = ["/", "/plan/", "/plan/aa/AA3.301/", "/plan/gefahrenlage/MANV/", "/plan/fuehrung/", "/plan/suche/?q=Raeumung"]


def main() -> None:
    with gateway() as simulator, running_site(simulator, 5000, celery=False) as site:
        reader = site.sign_in("fuehrung")
        for page in PAGES:
            times = [seconds(lambda page=page: reader.get(site.url + page).raise_for_status()) for _ in range(40)]
            show(f"{page}, p95", percentile(times, 95) * 1000, "ms", at_most=200)


if __name__ == "__main__":
    main()
