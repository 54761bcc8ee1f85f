//! A fill-reducing order of elimination.
//!
//! It is approximate minimum degree (Amestoy, Davis and Duff 1996) from the `amd` crate, which puts
//! dense rows last without scanning them. That takes longer than the elimination of a very sparse
//! matrix, so bands, trees and arrows, which need no search, are ordered here.

use std::sync::mpsc::{channel, RecvTimeoutError};
use std::sync::Arc;
use std::time::Duration;

use super::graph::{Graph, NONE};
use crate::run::Run;
use crate::Result;

/// The given order is kept if its envelope is at most this many times the lower triangle's cells.
const ENVELOPE_RATIO: f64 = 1.25;

/// A smaller graph is ordered before an interrupt would be missed.
const DETACHED_FROM_CELLS: usize = 200_000;

const POLL_INTERVAL: Duration = Duration::from_millis(25);

/// The nodes, in the order in which to eliminate them.
pub fn fill_reducing(graph: &Graph, run: &Run) -> Result<Vec<u32>> {
    if is_full_band(graph) {
        return Ok((0..graph.nodes() as u32).collect());
    }
    let (mut order, core) = peel_leaves(graph);
    if !core.is_empty() {
        run.check()?;
        let within = Triangle::of(graph, &core).order_interruptibly(run)?;
        order.extend(within.into_iter().map(|place| core[place as usize]));
    }
    Ok(order)
}

/// Fill stays within the envelope, which is the cells from each row's first to its diagonal.
fn is_full_band(graph: &Graph) -> bool {
    let width = |node| node - graph.neighbours(node).next().map_or(node, |first| first.min(node));
    let envelope: usize = (0..graph.nodes()).map(width).sum();
    envelope as f64
        <= ENVELOPE_RATIO * graph.link_count().saturating_sub(graph.nodes()) as f64 / 2.0
}

/// Eliminates nodes with at most one neighbour, which makes no fill, while there are any. Returns
/// them in that order, and the others ascending.
fn peel_leaves(graph: &Graph) -> (Vec<u32>, Vec<u32>) {
    // The exclusive or of a node's remaining neighbours names the last of them.
    let tally = |node| {
        graph.neighbours(node).fold((0, 0), |(degree, xor), other| (degree + 1, xor ^ other as u32))
    };
    let mut remaining: Vec<(u32, u32)> = (0..graph.nodes()).map(tally).collect();
    let mut peeled = Vec::with_capacity(graph.nodes());
    for mut node in 0..graph.nodes() as u32 {
        while let (degree @ ..=1, neighbour) = remaining[node as usize] {
            remaining[node as usize].0 = NONE;
            peeled.push(node);
            if degree == 1 {
                let (degree, xor) = &mut remaining[neighbour as usize];
                (*degree, *xor, node) = (*degree - 1, *xor ^ node, neighbour);
            }
        }
    }
    let core = (0..graph.nodes() as u32).filter(|&node| remaining[node as usize].0 != NONE);
    (peeled, core.collect())
}

/// The upper triangle of a graph, with its diagonal, in compressed columns.
struct Triangle {
    starts: Vec<u32>,
    rows: Vec<u32>,
}

impl Triangle {
    /// For the part of `graph` on `nodes`, which ascend.
    fn of(graph: &Graph, nodes: &[u32]) -> Self {
        let mut places = vec![NONE; graph.nodes()];
        let mut starts = Vec::with_capacity(nodes.len() + 1);
        let mut rows = Vec::with_capacity(graph.link_count() / 2 + nodes.len());
        starts.push(0);
        for (&node, place) in nodes.iter().zip(0..) {
            let earlier = graph.neighbours(node as usize).map(|other| places[other]);
            rows.extend(earlier.filter(|&place| place != NONE));
            rows.push(place);
            starts.push(rows.len() as u32);
            places[node as usize] = place;
        }
        Self { starts, rows }
    }

    fn order(&self) -> Vec<u32> {
        let nodes = self.starts.len() as u32 - 1;
        let ordered = amd::order(nodes, &self.starts, &self.rows, &amd::Control::default());
        ordered.expect("the columns are valid").0
    }

    /// The crate cannot be stopped. So it gets a thread, which an interrupt leaves to end alone.
    fn order_interruptibly(self, run: &Run) -> Result<Vec<u32>> {
        if self.rows.len() < DETACHED_FROM_CELLS {
            return Ok(self.order());
        }
        let (triangle, (sender, receiver)) = (Arc::new(self), channel());
        let shared = Arc::clone(&triangle);
        drop(std::thread::Builder::new().spawn(move || sender.send(shared.order())));
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(order) => return Ok(order),
                Err(RecvTimeoutError::Timeout) => run.check()?,
                // The system refused the thread.
                Err(RecvTimeoutError::Disconnected) => return Ok(triangle.order()),
            }
        }
    }
}
